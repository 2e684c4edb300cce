/** A model's collection, and the commands that read it. */
package dev.urva.mongo.internal.store;
