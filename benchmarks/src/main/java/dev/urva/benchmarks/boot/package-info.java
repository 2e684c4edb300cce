/** Repositories in a Spring Boot application. */
@NullMarked
package dev.urva.benchmarks.boot;

import org.jspecify.annotations.NullMarked;
