/** Conversions that chains and standard validators share. Not API. */
package dev.urva.chain.internal;
