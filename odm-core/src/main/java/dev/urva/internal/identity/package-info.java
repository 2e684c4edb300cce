/** Tells which stored subdocument an edited one is. */
@NullMarked
package dev.urva.internal.identity;

import org.jspecify.annotations.NullMarked;
