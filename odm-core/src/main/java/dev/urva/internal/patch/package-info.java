/** RFC 7396 merge patches. */
@NullMarked
package dev.urva.internal.patch;

import org.jspecify.annotations.NullMarked;
