/** What a whole value goes through: hooks around validation, stamps, and undoing both. */
package dev.urva.internal.lifecycle;
