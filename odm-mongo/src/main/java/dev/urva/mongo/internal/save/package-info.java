/** The way of a save: hooks, validation, the change, the write, and what is known of its outcome. */
@NullMarked
package dev.urva.mongo.internal.save;

import org.jspecify.annotations.NullMarked;
