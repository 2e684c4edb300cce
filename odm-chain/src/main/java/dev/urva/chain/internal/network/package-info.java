/** Hosts, addresses and links. */
package dev.urva.chain.internal.network;
