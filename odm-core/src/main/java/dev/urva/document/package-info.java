/** Documents, and the views of them that validators see. */
@NullMarked
package dev.urva.document;

import org.jspecify.annotations.NullMarked;
