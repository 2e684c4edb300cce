/** What a whole value goes through: hooks around validation, stamps, and undoing both. */
@NullMarked
package dev.urva.internal.lifecycle;

import org.jspecify.annotations.NullMarked;
