/** The walk that runs the rules, its findings, and its compiled shortcut. */
package dev.urva.internal.validate;
