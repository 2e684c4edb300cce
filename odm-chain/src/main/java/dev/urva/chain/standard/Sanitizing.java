package dev.urva.chain.standard;

import java.util.function.UnaryOperator;

/**
 * What the standard sanitizers are built on.
 *
 * @param <R> a chain, or the function itself
 */
public interface Sanitizing<R> {
    /**
     * Makes a function on text a standard sanitizer: on a chain, it gets the value as text, and each item of an array in turn.
     *
     * @param change the function
     * @return the sanitizer, or on a chain the chain
     */
    R transform(UnaryOperator<String> change);
}
