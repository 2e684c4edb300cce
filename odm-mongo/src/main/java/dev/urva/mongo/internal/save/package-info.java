/** The way of a save: hooks, validation, the change, the write, and what is known of its outcome. */
package dev.urva.mongo.internal.save;
