/** Numerals and check digits. */
package dev.urva.chain.internal.number;
