/** Spring Data's annotations and stored form. */
@NullMarked
package dev.urva.spring.internal.mapping;

import org.jspecify.annotations.NullMarked;
