package dev.urva.internal.plan;

import dev.urva.annotation.StoredAs;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.ChosenForms;
import dev.urva.internal.scalar.Converted;
import dev.urva.internal.scalar.ScalarType;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** A path that holds a single value. */
public final class ScalarNode extends Node {
    public final boolean hasFormerValues;
    /** Urva's own type for the Java class, where the path stores it in another way. */
    public final @Nullable ScalarType usualType;

    /** Whether a stored value looks like a Java one, as 700 cents does like 700. Input is then always taken for the Java one. */
    public final boolean hasLookalikeForm;

    private final ScalarType type;

    public ScalarNode(Declaration declared, ScalarType type) {
        this(declared, type instanceof Basic ? type : "converted", type);
    }

    ScalarNode(Declaration declared, Object rulesOf, ScalarType type) {
        super(declared, rulesOf, type.label(), type.javaType());
        this.type = type;
        hasFormerValues = !declared.formerValues.isEmpty();
        ScalarType usual = type instanceof Basic || declared.hasChosenForm ? null : ScalarType.of(type.javaType());
        usualType = type.equals(usual) ? null : usual;
        Basic stored = type.stored();
        hasLookalikeForm = usualType != null
                && (Number.class.isAssignableFrom(type.javaType())
                        ? stored == null || stored.isNumeric()
                        : usualType instanceof Basic
                                && (stored == usualType || (stored == null && usualType == Basic.STRING)));
    }

    public ScalarType type() {
        return type;
    }

    /** Returns the type in whose form a value is written where it is yet to be cast. */
    public ScalarType inputType() {
        return hasLookalikeForm && usualType != null ? usualType : type;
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
