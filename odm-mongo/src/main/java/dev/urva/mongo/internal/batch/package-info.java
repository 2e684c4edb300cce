/** Many inserts, updates and deletes as one. */
@NullMarked
package dev.urva.mongo.internal.batch;

import org.jspecify.annotations.NullMarked;
