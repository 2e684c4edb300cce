/** The values of a request, and the selectors that choose fields among them. */
package dev.urva.chain.internal.field;
