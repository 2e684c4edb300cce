/** Jakarta Validation constraints, compiled to rules. Not API. */
@NullMarked
package dev.urva.internal.jakarta;

import org.jspecify.annotations.NullMarked;
