/** The events that middleware attaches to, and what its hooks receive. */
@NullMarked
package dev.urva.hook;

import org.jspecify.annotations.NullMarked;
