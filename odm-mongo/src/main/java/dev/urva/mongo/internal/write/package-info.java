/** Writes as plain values, and what becomes of them. */
package dev.urva.mongo.internal.write;
