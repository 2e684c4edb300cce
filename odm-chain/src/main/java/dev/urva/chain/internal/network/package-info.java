/** Hosts, addresses and links. */
@NullMarked
package dev.urva.chain.internal.network;

import org.jspecify.annotations.NullMarked;
