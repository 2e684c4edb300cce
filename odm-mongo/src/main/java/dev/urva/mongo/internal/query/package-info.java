/** Renders and casts filters, and works out projections. */
package dev.urva.mongo.internal.query;
