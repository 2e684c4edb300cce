/** Dates and times. */
package dev.urva.chain.internal.time;
