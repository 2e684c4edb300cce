package dev.urva.internal.scalar;

import org.bson.BsonDouble;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** A float, stored as a double. Input must fit exactly, while a stored number is rounded: the server adds in doubles. */
enum FloatType implements ScalarType {
    FLOAT;

    @Override
    public String label() {
        return "Float";
    }

    @Override
    public Class<?> javaType() {
        return Float.class;
    }

    @Override
    public Basic stored() {
        return Basic.DOUBLE;
    }

    @Override
    public @Nullable Object cast(Object value) {
        if (value instanceof Float) {
            return value;
        }
        Double wide = Numbers.toDouble(value);
        if (wide == null) {
            return null;
        }
        float narrow = wide.floatValue();
        if (wide.isNaN() || narrow == wide || Double.parseDouble(Float.toString(narrow)) == wide) {
            return narrow;
        }
        throw new CastException("a float would lose digits of this number");
    }

    @Override
    public @Nullable Object load(Object stored) {
        Double wide = Numbers.toDouble(stored);
        if (wide != null && Double.isFinite(wide) && Float.isInfinite(wide.floatValue())) {
            throw new CastException("the number is outside the range of a float");
        }
        return wide == null ? null : wide.floatValue();
    }

    @Override
    public BsonValue toBson(Object value) {
        return new BsonDouble((Float) value);
    }

    @Override
    public boolean adjustsOwnValues() {
        return false;
    }

    @Override
    public Object toStored(Object value) {
        return ((Float) value).doubleValue();
    }

    @Override
    public @Nullable Object fromStored(Object stored) {
        float narrow = ((Double) stored).floatValue();
        return Float.isInfinite(narrow) ? null : narrow;
    }
}
