/** Live documents, lists and maps, with their baselines and what has changed since. */
@NullMarked
package dev.urva.internal.track;

import org.jspecify.annotations.NullMarked;
