/** What a mapped class can declare beyond the driver's {@code @Bson} annotations and Jakarta's constraints. */
@NullMarked
package dev.urva.annotation;

import org.jspecify.annotations.NullMarked;
