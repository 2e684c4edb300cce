package dev.urva.internal.mapping;

import dev.urva.document.Ref;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A reference that came from the database, whose target {@code populate} fills in before the caller sees it. */
public final class LoadedRef implements Ref<Object> {
    private final Object id;
    private @Nullable Object target;
    private volatile boolean populated;

    LoadedRef(Object id) {
        this.id = id;
    }

    public void populate(@Nullable Object found) {
        target = found;
        populated = true;
    }

    @Override
    public Object id() {
        return id;
    }

    @Override
    public Optional<Object> get() {
        return populated ? Optional.ofNullable(target) : Ref.to(id).get();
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
        return Ref.to(id).toString();
    }
}
