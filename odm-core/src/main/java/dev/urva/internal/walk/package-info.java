/** Visiting and rewriting the values inside a document or mapped object. */
@NullMarked
package dev.urva.internal.walk;

import org.jspecify.annotations.NullMarked;
