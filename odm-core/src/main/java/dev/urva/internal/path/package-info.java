/** What a dotted path means in a plan: its older stored names, its Java names, and the subtypes on its way. */
package dev.urva.internal.path;
