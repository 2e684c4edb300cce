/** Values to BSON and back. */
package dev.urva.internal.codec;
