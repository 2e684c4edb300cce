/** Repository beans. */
@NullMarked
package dev.urva.spring.internal.repository;

import org.jspecify.annotations.NullMarked;
