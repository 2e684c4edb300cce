/** Filters and projections, cast and rendered by the plan. */
@NullMarked
package dev.urva.mongo.internal.query;

import org.jspecify.annotations.NullMarked;
