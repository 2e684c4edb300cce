package dev.urva.spring.internal.mapping;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.ScalarType;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Locale;
import org.bson.BsonValue;
import org.bson.types.Decimal128;
import org.bson.types.ObjectId;
import org.jspecify.annotations.Nullable;

/** Ids that are stored as ObjectIds where they spell one, and otherwise as they are. */
enum ObjectIdForms implements ScalarType {
    TEXT(String.class),
    NUMBER(BigInteger.class);

    private final Class<?> javaType;

    ObjectIdForms(Class<?> javaType) {
        this.javaType = javaType;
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
        return null;
    }

    @Override
    public @Nullable Object cast(Object value) {
        if (this == NUMBER) {
            return value instanceof ObjectId id
                    ? new BigInteger(id.toHexString(), 16)
                    : requireNonNull(ScalarType.of(javaType)).cast(value);
        }
        if (value instanceof ObjectId id) {
            return id.toHexString();
        }
        // An ObjectId loads in lower case.
        Object cast = Basic.STRING.cast(value);
        return cast instanceof String text && ObjectId.isValid(text) ? text.toLowerCase(Locale.ROOT) : cast;
    }

    @Override
    public Object toStored(Object value) {
        String hex = value instanceof BigInteger number ? number.toString(16) : (String) value;
        return ObjectId.isValid(hex)
                ? new ObjectId(hex)
                : value instanceof BigInteger number ? new Decimal128(new BigDecimal(number)) : value;
    }

    @Override
    public BsonValue toBson(Object value) {
        return requireNonNull(Bsons.wrap(toStored(value)));
    }

    @Override
    public boolean adjustsOwnValues() {
        return true;
    }
}
