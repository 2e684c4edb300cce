/** Puts stored names in place of Java ones. */
package dev.urva.mongo.internal.names;
