/** The renew step: brings stored documents into today's form, where a write depends on that. */
package dev.urva.mongo.internal.renew;
