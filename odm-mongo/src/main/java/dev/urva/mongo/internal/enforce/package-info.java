/** Sends a write so that its outcome is checked. */
@NullMarked
package dev.urva.mongo.internal.enforce;

import org.jspecify.annotations.NullMarked;
