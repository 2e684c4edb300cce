/** Speed and memory, as ratios within one run. */
@NullMarked
package dev.urva.benchmarks;

import org.jspecify.annotations.NullMarked;
