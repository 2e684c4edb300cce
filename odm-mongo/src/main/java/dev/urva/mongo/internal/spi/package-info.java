/** What {@code odm-spring} needs of a model besides its public API. */
package dev.urva.mongo.internal.spi;
