/** Money, banks, cards and products. */
package dev.urva.chain.internal.commerce;
