/** Derives plans from records and classes. Not API. */
@NullMarked
package dev.urva.internal.mapping;

import org.jspecify.annotations.NullMarked;
