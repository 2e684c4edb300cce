/** Sets Urva up in a Spring Boot application. */
@NullMarked
package dev.urva.spring.autoconfigure;

import org.jspecify.annotations.NullMarked;
