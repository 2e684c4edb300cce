package dev.urva.internal.scalar;

import static java.util.Objects.requireNonNull;

import java.util.function.Function;
import org.bson.BsonWriter;
import org.jspecify.annotations.Nullable;

/** A Java type that is stored as another scalar type. */
public final class Converted<J, S> implements ScalarType {
    private final Class<J> javaType;
    private final ScalarType base;
    private final Class<S> baseType;
    private final Function<? super J, ? extends S> toStored;
    private final Function<? super S, ? extends J> fromStored;

    public Converted(
            Class<J> javaType,
            ScalarType base,
            Class<S> baseType,
            Function<? super J, ? extends S> toStored,
            Function<? super S, ? extends J> fromStored) {
        this.javaType = javaType;
        this.base = base;
        this.baseType = baseType;
        this.toStored = toStored;
        this.fromStored = fromStored;
    }

    @Override
    public String label() {
        return javaType.getSimpleName();
    }

    @Override
    public Class<?> javaType() {
        return javaType;
    }

    @Override
    public @Nullable Basic stored() {
        return base.stored();
    }

    @Override
    public @Nullable Object cast(Object value) {
        if (!javaType.isInstance(value)) {
            Object stored = base.cast(value);
            return stored == null ? null : fromStored.apply(baseType.cast(stored));
        }
        if (!adjustsOwnValues()) {
            return value;
        }
        S given = toStored.apply(javaType.cast(value));
        return fromStored.apply(baseType.cast(requireNonNull(base.cast(given))));
    }

    @Override
    public void write(BsonWriter writer, Object value) {
        base.write(writer, toStored.apply(javaType.cast(value)));
    }

    @Override
    public boolean adjustsOwnValues() {
        return base.adjustsOwnValues();
    }

    @Override
    public @Nullable Object toStored(Object value) {
        return base instanceof Basic ? toStored.apply(javaType.cast(value)) : null;
    }

    @Override
    public @Nullable Object fromStored(Object stored) {
        try {
            return base instanceof Basic ? fromStored.apply(baseType.cast(stored)) : null;
        } catch (RuntimeException e) {
            return null;
        }
    }
}
