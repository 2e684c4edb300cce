/** A small REST application on Spring Boot. */
@NullMarked
package dev.urva.examples.store;

import org.jspecify.annotations.NullMarked;
