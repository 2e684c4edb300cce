/** Commands, sessions, transactions and the translation of errors. */
package dev.urva.mongo.internal.driver;
