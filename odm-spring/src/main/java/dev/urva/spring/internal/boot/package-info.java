/** The beans behind the auto-configuration. */
@NullMarked
package dev.urva.spring.internal.boot;

import org.jspecify.annotations.NullMarked;
