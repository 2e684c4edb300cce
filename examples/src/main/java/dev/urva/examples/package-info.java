/** Runnable examples. */
@NullMarked
package dev.urva.examples;

import org.jspecify.annotations.NullMarked;
