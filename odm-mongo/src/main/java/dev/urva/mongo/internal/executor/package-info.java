/** Takes every write through the steps. */
package dev.urva.mongo.internal.executor;
