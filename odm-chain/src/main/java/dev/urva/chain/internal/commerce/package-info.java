/** Money, banks, cards and products. */
@NullMarked
package dev.urva.chain.internal.commerce;

import org.jspecify.annotations.NullMarked;
