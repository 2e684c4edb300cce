/** The compiled form of a schema, and the work done on it. Documents, records and classes all go through here. Not API. */
@NullMarked
package dev.urva.internal.engine;

import org.jspecify.annotations.NullMarked;
