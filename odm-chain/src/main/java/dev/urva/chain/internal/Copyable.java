package dev.urva.chain.internal;

import java.util.function.Consumer;

/** A set of values that is not changed once it has been handed out: a change is made on a shallow copy. */
public abstract class Copyable implements Cloneable {
    @SuppressWarnings("unchecked") // A clone has the class of its original.
    public static <T extends Copyable> T changed(T original, Consumer<? super T> change) {
        try {
            T copy = (T) original.clone();
            change.accept(copy);
            return copy;
        } catch (CloneNotSupportedException e) {
            throw new AssertionError(e);
        }
    }
}
