/** The walk that runs the rules, its findings, and its compiled shortcut. */
@NullMarked
package dev.urva.internal.validate;

import org.jspecify.annotations.NullMarked;
