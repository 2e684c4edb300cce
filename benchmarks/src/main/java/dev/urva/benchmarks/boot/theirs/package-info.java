/** The application on Spring Data. */
@NullMarked
package dev.urva.benchmarks.boot.theirs;

import org.jspecify.annotations.NullMarked;
