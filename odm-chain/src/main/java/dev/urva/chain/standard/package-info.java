/** The standard validators and sanitizers. They are methods of every chain, and work alone through {@link dev.urva.chain.standard.Standard}. */
@NullMarked
package dev.urva.chain.standard;

import org.jspecify.annotations.NullMarked;
