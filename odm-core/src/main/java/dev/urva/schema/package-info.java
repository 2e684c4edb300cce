/** Declaring schemas: paths, types, rules, hooks and indexes. */
@NullMarked
package dev.urva.schema;

import org.jspecify.annotations.NullMarked;
