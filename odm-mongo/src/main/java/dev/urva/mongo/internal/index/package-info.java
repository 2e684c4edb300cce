/** Declared indexes, and what the server's validator refuses. */
package dev.urva.mongo.internal.index;
