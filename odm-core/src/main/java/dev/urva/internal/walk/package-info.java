/** Visiting and rewriting the values inside a document or mapped object. */
package dev.urva.internal.walk;
