/** Finds, pages, aggregations, references and change streams. */
@NullMarked
package dev.urva.mongo.internal.read;

import org.jspecify.annotations.NullMarked;
