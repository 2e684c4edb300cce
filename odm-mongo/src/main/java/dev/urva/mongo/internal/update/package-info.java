/** Updates, pipelines and replacements, from the caller's form to a checked write. */
@NullMarked
package dev.urva.mongo.internal.update;

import org.jspecify.annotations.NullMarked;
