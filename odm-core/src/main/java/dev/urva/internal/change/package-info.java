/** Updates as steps on stored BSON: what they need, what they leave, and how they carry over to a newer state. */
@NullMarked
package dev.urva.internal.change;

import org.jspecify.annotations.NullMarked;
