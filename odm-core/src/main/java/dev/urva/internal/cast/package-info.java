/** Loose input to values. */
@NullMarked
package dev.urva.internal.cast;

import org.jspecify.annotations.NullMarked;
