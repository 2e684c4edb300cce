/** Casting and BSON coding of single values. Not API. */
package dev.urva.internal.scalar;
