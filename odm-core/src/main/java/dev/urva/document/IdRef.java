package dev.urva.document;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A reference that was made from an id, and so has no target loaded. */
record IdRef<T>(Object id) implements Ref<T> {
    @Override
    public Optional<T> get() {
        throw new IllegalStateException("This reference holds only an id; load its document with populate(..)");
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Ref<?> ref && id.equals(ref.id());
    }

    @Override
    public int hashCode() {
        return id.hashCode();
    }

    @Override
    public String toString() {
        return "Ref[" + id + "]";
    }
}
