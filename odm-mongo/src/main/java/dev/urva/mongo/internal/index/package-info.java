/** Declared indexes, and what the server's validator refuses. */
@NullMarked
package dev.urva.mongo.internal.index;

import org.jspecify.annotations.NullMarked;
