package dev.urva.chain.standard;

import dev.urva.chain.internal.Settings;
import java.util.function.Consumer;

/** Gives a class of options its copies. */
abstract class Options<S extends Options<S>> implements Cloneable {
    Settings values;

    Options(Settings values) {
        this.values = values;
    }

    @SuppressWarnings("unchecked") // S is the class itself.
    final S with(Consumer<S> change) {
        try {
            S copy = (S) clone();
            copy.values = values.copy();
            change.accept(copy);
            return copy;
        } catch (CloneNotSupportedException e) {
            throw new AssertionError(e);
        }
    }
}
