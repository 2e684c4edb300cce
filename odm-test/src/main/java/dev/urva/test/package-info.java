/** A JUnit extension that gives each test a database, and assertions on validation errors. */
@NullMarked
package dev.urva.test;

import org.jspecify.annotations.NullMarked;
