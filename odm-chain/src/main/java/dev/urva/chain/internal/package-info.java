/** Conversions that chains and standard validators share. Not API. */
@NullMarked
package dev.urva.chain.internal;

import org.jspecify.annotations.NullMarked;
