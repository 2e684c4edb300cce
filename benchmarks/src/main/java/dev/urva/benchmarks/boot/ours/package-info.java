/** The application on Urva. */
@NullMarked
package dev.urva.benchmarks.boot.ours;

import org.jspecify.annotations.NullMarked;
