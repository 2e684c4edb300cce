/** The stamp step: versions, times and authors, and the defaults of an upsert's insert. */
package dev.urva.mongo.internal.stamp;
