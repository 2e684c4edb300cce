/** Turns values into the text of messages. Not API. */
package dev.urva.internal.text;
