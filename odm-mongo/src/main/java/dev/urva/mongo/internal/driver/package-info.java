/** Commands, sessions, transactions and the translation of errors. */
@NullMarked
package dev.urva.mongo.internal.driver;

import org.jspecify.annotations.NullMarked;
