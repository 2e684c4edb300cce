/** Finds, pages, aggregations, references and change streams. */
package dev.urva.mongo.internal.read;
