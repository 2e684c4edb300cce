/** Repositories, conventions and transactions for Spring applications. */
@NullMarked
package dev.urva.spring;

import org.jspecify.annotations.NullMarked;
