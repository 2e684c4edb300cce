/** Builds and reads filters in stored form, and makes them find older forms too. */
package dev.urva.mongo.internal.filter;
