/** Derives plans from records and classes. Not API. */
package dev.urva.internal.mapping;
