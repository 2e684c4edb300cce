/** Sends a write so that its outcome is checked. */
package dev.urva.mongo.internal.enforce;
