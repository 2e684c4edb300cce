/** Casting and BSON coding of single values. Not API. */
@NullMarked
package dev.urva.internal.scalar;

import org.jspecify.annotations.NullMarked;
