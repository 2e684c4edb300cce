/** Validation rules, as data that the engine runs and the server export reads. Not API. */
package dev.urva.internal.rule;
