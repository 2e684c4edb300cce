/** Jakarta Validation constraints, compiled to rules. Not API. */
package dev.urva.internal.jakarta;
