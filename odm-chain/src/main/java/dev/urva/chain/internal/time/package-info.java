/** Dates and times. */
@NullMarked
package dev.urva.chain.internal.time;

import org.jspecify.annotations.NullMarked;
