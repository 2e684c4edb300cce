/** The scope step: which documents a read or a write may reach. */
package dev.urva.mongo.internal.scope;
