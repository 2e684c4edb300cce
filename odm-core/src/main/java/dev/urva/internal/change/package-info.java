/** Updates as steps on stored BSON: what they need, what they leave, and how they carry over to a newer state. */
package dev.urva.internal.change;
