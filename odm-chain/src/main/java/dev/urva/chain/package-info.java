/** Validation chains for requests. Start at {@link dev.urva.chain.Chains}. */
@NullMarked
package dev.urva.chain;

import org.jspecify.annotations.NullMarked;
