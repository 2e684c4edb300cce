/** A plan's rules as a server-side {@code $jsonSchema}. Not API. */
@NullMarked
package dev.urva.internal.export;

import org.jspecify.annotations.NullMarked;
