/** The options of one call. */
package dev.urva.mongo.internal.settings;
