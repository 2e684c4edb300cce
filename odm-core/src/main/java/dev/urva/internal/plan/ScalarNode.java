package dev.urva.internal.plan;

import dev.urva.annotation.StoredAs;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.ChosenForms;
import dev.urva.internal.scalar.Converted;
import dev.urva.internal.scalar.ScalarType;
import org.bson.BsonValue;

/** A path that holds a single value. */
public final class ScalarNode extends Node {
    public final boolean hasFormerValues;
    private final ScalarType type;

    public ScalarNode(Declaration declared, ScalarType type) {
        this(declared, type instanceof Basic ? type : "converted", type);
    }

    ScalarNode(Declaration declared, Object rulesOf, ScalarType type) {
        super(declared, rulesOf, type.label(), type.javaType());
        this.type = type;
        hasFormerValues = !declared.formerValues.isEmpty();
    }

    public ScalarType type() {
        return type;
    }

    /** Whether it is stored as a number. */
    public boolean isNumeric() {
        Basic stored = type.stored();
        return stored != null && stored.isNumeric();
    }

    /** Whether it is a text id, or refers to one, which Spring Data stores as an ObjectId where it can. */
    public boolean mayHoldObjectId() {
        return type.stored() == Basic.STRING
                && !(type instanceof Converted)
                && (declared.isId || declared.reference != null);
    }

    /** Whether a stored value has the BSON type that a save would give it, or one that a save leaves alone. */
    public boolean hasTodaysType(BsonValue value) {
        Basic stored = type.stored();
        // An object that casts to a single value holds more than that value.
        if (value.isNull() || value.isDocument() || (value.isObjectId() && mayHoldObjectId())) {
            return true;
        }
        return stored != null ? stored.isStoredAs(value.getBsonType()) : !ChosenForms.is(type, StoredAs.Form.WITH_ZONE);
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
