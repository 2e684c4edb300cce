/** JSON and problem responses. */
@NullMarked
package dev.urva.spring.internal.web;

import org.jspecify.annotations.NullMarked;
