package dev.urva.spring.internal.mapping;

import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.ScalarType;
import java.util.function.Function;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** A stored form that two functions give: one casts input and stored values, and one encodes. */
record CustomForm(
        String label,
        Class<?> javaType,
        @Nullable Basic stored,
        boolean adjustsOwnValues,
        Function<Object, @Nullable Object> caster,
        Function<Object, BsonValue> encoder)
        implements ScalarType {
    @Override
    public @Nullable Object cast(Object value) {
        return caster.apply(value);
    }

    @Override
    public BsonValue toBson(Object value) {
        return encoder.apply(value);
    }
}
