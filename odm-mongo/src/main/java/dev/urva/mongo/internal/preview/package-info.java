/** Has the server show what a write would make of its documents, without writing. */
package dev.urva.mongo.internal.preview;
