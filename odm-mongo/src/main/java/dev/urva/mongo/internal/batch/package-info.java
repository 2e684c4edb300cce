/** Many inserts, updates and deletes as one. */
package dev.urva.mongo.internal.batch;
