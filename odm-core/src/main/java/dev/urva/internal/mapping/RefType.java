package dev.urva.internal.mapping;

import static java.util.Objects.requireNonNull;

import dev.urva.document.Ref;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.ScalarType;
import org.bson.BsonWriter;
import org.jspecify.annotations.Nullable;

/** A {@link Ref}, stored as its target's id. */
record RefType(ScalarType id) implements ScalarType {
    @Override
    public String label() {
        return id.label();
    }

    @Override
    public Class<?> javaType() {
        return Ref.class;
    }

    @Override
    public @Nullable Basic stored() {
        return id.stored();
    }

    @Override
    public @Nullable Object cast(Object value) {
        Object cast = id.cast(value instanceof Ref<?> ref ? ref.id() : value);
        if (value instanceof Ref<?> ref && ref.id().equals(cast)) {
            return ref;
        }
        return cast == null ? null : new LoadedRef(cast);
    }

    @Override
    public void write(BsonWriter writer, Object value) {
        id.write(writer, requireNonNull(id.cast(((Ref<?>) value).id())));
    }

    @Override
    public boolean adjustsOwnValues() {
        return true;
    }
}
