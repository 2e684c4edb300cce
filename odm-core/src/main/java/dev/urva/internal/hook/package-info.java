/** The hooks of a schema, and the order in which they run. */
package dev.urva.internal.hook;
