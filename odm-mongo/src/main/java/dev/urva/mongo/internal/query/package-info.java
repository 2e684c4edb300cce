/** Filters and projections, cast and rendered by the plan. */
package dev.urva.mongo.internal.query;
