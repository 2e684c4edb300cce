/** Updates, pipelines and replacements, from the caller's form to a checked write. */
package dev.urva.mongo.internal.update;
