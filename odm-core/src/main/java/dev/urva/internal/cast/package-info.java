/** Loose input to values. */
package dev.urva.internal.cast;
