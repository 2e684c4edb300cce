/** Numerals and check digits. */
@NullMarked
package dev.urva.chain.internal.number;

import org.jspecify.annotations.NullMarked;
