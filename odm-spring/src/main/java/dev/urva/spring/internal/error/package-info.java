/** Urva's and the driver's exceptions in Spring's terms. */
@NullMarked
package dev.urva.spring.internal.error;

import org.jspecify.annotations.NullMarked;
