/** Casting of filters and updates, and other work on commands that needs no server. Not API. */
@NullMarked
package dev.urva.mongo.internal;

import org.jspecify.annotations.NullMarked;
