/** Chooses the way of a checked update, and makes the guards that fail it unless its outcome is valid. */
package dev.urva.mongo.internal.guard;
