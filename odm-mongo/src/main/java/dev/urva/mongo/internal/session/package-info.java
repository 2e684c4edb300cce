/** Transactions, and what the server says about itself. */
package dev.urva.mongo.internal.session;
