/** Validation rules, as data that the engine runs and the server export reads. Not API. */
@NullMarked
package dev.urva.internal.rule;

import org.jspecify.annotations.NullMarked;
