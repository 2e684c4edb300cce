package dev.urva.chain.standard;

import java.util.function.Predicate;

/**
 * What the standard validators are built on.
 *
 * @param <R> a chain, or the function itself
 */
public interface Validating<R> {
    /**
     * Makes a test on text a standard validator: on a chain, it gets the value as text, and each item of an array in turn.
     *
     * @param test the test
     * @return the validator, or on a chain the chain
     */
    R satisfies(Predicate<String> test);
}
