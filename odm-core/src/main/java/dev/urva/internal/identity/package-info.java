/** Tells which stored subdocument an edited one is. */
package dev.urva.internal.identity;
