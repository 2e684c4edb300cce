/** Generic types with their annotations. Not API. */
@NullMarked
package dev.urva.internal.reflect;

import org.jspecify.annotations.NullMarked;
