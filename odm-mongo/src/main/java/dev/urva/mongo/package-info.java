/** Models on MongoDB collections. Start at {@link dev.urva.mongo.Odm}. */
@NullMarked
package dev.urva.mongo;

import org.jspecify.annotations.NullMarked;
