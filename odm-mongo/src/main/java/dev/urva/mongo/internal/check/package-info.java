/** The check step: judges a write, and wraps its sending where only the server can show the outcome. */
package dev.urva.mongo.internal.check;
