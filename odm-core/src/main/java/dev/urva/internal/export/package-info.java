/** A plan's rules as a server-side {@code $jsonSchema}. Not API. */
package dev.urva.internal.export;
