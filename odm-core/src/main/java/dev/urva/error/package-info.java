/** What goes wrong, as values and unchecked exceptions. */
@NullMarked
package dev.urva.error;

import org.jspecify.annotations.NullMarked;
