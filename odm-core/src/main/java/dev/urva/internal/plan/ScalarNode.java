package dev.urva.internal.plan;

import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.ScalarType;

/** A path that holds a single value. */
public final class ScalarNode extends Node {
    private final ScalarType type;

    public ScalarNode(Declaration declared, ScalarType type) {
        this(declared, type instanceof Basic ? type : "converted", type);
    }

    ScalarNode(Declaration declared, Object rulesOf, ScalarType type) {
        super(declared, rulesOf);
        this.type = type;
    }

    public ScalarType type() {
        return type;
    }

    @Override
    public String label() {
        return type.label();
    }

    @Override
    public Class<?> valueType() {
        return type.javaType();
    }

    /** Whether it is stored as a number. */
    public boolean isNumeric() {
        Basic stored = type.stored();
        return stored != null && stored.isNumeric();
    }

    /** Whether a value needs no coercion. */
    public boolean isKindOf(Object value) {
        Basic stored = type.stored();
        return stored == null || stored.isKindOf(value) || type.javaType().isInstance(value);
    }

    @Override
    public boolean adjusts() {
        return type.adjustsOwnValues();
    }
}
