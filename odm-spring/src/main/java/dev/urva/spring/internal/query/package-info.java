/** Filters, updates and results of repository methods. */
@NullMarked
package dev.urva.spring.internal.query;

import org.jspecify.annotations.NullMarked;
