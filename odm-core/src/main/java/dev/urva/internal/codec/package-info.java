/** Values to BSON and back. */
@NullMarked
package dev.urva.internal.codec;

import org.jspecify.annotations.NullMarked;
