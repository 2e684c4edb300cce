package dev.urva.chain.standard;

import java.util.function.Consumer;

/**
 * Gives a class of options its copies. A class with a few values holds them itself, and they are a worker's arguments; one
 * with many holds the worker's own settings.
 */
abstract class Options<S extends Options<S>> implements Cloneable {
    @SuppressWarnings("unchecked") // S is the class itself.
    final S with(Consumer<S> change) {
        try {
            S copy = (S) clone();
            change.accept(copy);
            return copy;
        } catch (CloneNotSupportedException e) {
            throw new AssertionError(e);
        }
    }
}
