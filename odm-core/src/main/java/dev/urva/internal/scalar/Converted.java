package dev.urva.internal.scalar;

import static java.util.Objects.requireNonNull;

import java.util.function.Function;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * A Java type that is stored as another scalar type.
 *
 * @param fromLoaded takes the place of {@code from} for a value from the database
 */
public record Converted<J, S>(
        Class<J> javaType,
        ScalarType base,
        Class<S> baseType,
        Function<? super J, ? extends S> to,
        Function<? super S, ? extends J> from,
        Function<? super S, ? extends J> fromLoaded,
        boolean adjustsOwnValues)
        implements ScalarType {
    Converted(
            Class<J> javaType,
            ScalarType base,
            Class<S> baseType,
            Function<? super J, ? extends S> to,
            Function<? super S, ? extends J> from) {
        this(javaType, base, baseType, to, from, from, base.adjustsOwnValues());
    }

    @Override
    public String label() {
        return javaType.getSimpleName();
    }

    @Override
    public @Nullable Basic stored() {
        return base.stored();
    }

    @Override
    public @Nullable Object cast(Object value) {
        if (!javaType.isInstance(value)) {
            Object stored = base.cast(value);
            return stored == null ? null : from.apply(baseType.cast(stored));
        }
        if (!adjustsOwnValues()) {
            return value;
        }
        S given = to.apply(javaType.cast(value));
        return from.apply(baseType.cast(requireNonNull(base.cast(given))));
    }

    @Override
    public @Nullable Object load(Object stored) {
        if (javaType.isInstance(stored) && !baseType.isInstance(stored)) {
            return cast(stored);
        }
        Object plain = base.load(stored);
        return plain == null ? null : fromLoaded.apply(baseType.cast(plain));
    }

    @Override
    public BsonValue toBson(Object value) {
        return base.toBson(to.apply(javaType.cast(value)));
    }

    @Override
    public @Nullable Object toStored(Object value) {
        return base instanceof Basic ? to.apply(javaType.cast(value)) : null;
    }

    @Override
    public @Nullable Object fromStored(Object stored) {
        try {
            return base instanceof Basic ? fromLoaded.apply(baseType.cast(stored)) : null;
        } catch (RuntimeException e) {
            return null;
        }
    }
}
