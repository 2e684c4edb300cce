/** Rewrites stored documents into today's form, beside other writers. */
package dev.urva.mongo.internal.migrate;
