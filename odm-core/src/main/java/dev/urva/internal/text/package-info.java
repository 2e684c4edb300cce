/** Turns values into the text of messages. Not API. */
@NullMarked
package dev.urva.internal.text;

import org.jspecify.annotations.NullMarked;
