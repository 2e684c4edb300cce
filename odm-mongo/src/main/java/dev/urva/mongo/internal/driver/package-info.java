/** Commands, cursors and the translation of errors. */
package dev.urva.mongo.internal.driver;
