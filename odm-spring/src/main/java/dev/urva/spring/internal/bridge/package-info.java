/** All that needs the classes of Spring Data MongoDB, which may be absent. */
@NullMarked
package dev.urva.spring.internal.bridge;

import org.jspecify.annotations.NullMarked;
