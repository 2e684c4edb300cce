/** What is not API. */
package dev.urva.mongo.internal;
