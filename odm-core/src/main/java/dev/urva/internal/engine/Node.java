package dev.urva.internal.engine;

import dev.urva.error.LimitExceededException;
import dev.urva.error.StrictModeException;
import dev.urva.internal.rule.Rule;
import dev.urva.internal.rule.TypeRules;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.CastException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.bson.BsonReader;
import org.bson.BsonType;
import org.bson.BsonValue;
import org.bson.BsonWriter;
import org.jspecify.annotations.Nullable;

/** One compiled path: how its values are cast, checked, written and read. */
public abstract sealed class Node permits ScalarNode, ArrayNode, MapNode, ObjectNode, MixedNode {
    final Declaration declared;
    private final TypeRules typeRules;
    private volatile List<Rule> ownRules;
    private volatile Effective effective = new Effective(-1, new Rule[0]);

    private static final class Effective {
        final int epoch;
        final Rule[] rules;

        Effective(int epoch, Rule[] rules) {
            this.epoch = epoch;
            this.rules = rules;
        }
    }

    Node(Declaration declared, Object type) {
        this.declared = declared;
        this.typeRules = TypeRules.of(type);
        this.ownRules = declared.rules;
    }

    public final Declaration declared() {
        return declared;
    }

    public final TypeRules typeRules() {
        return typeRules;
    }

    /** The name of the type in cast messages. */
    public abstract String label();

    /** The class of the values that validators see. */
    public abstract Class<?> valueType();

    /** Casts a value that is not null. {@code level} is that of the object or array that holds it. */
    abstract @Nullable Object convert(Object input, int level);

    abstract void writeValue(BsonWriter writer, Object value);

    abstract @Nullable Object readValue(BsonReader reader, BsonType type, Reading reading);

    /** Whether {@link Settling} can refuse or change a value. */
    abstract boolean adjusts();

    /** Casts input, giving a {@link Miscast} if it does not fit. */
    public final @Nullable Object cast(@Nullable Object input, int level) {
        Object given = Bsons.plain(input);
        try {
            Object value = given == null ? null : convert(given, level);
            if (value == null && declared.primitive) {
                throw CastException.wrongType(null, "a value for a primitive");
            }
            return value;
        } catch (StrictModeException | LimitExceededException e) {
            throw e;
        } catch (RuntimeException e) {
            return Miscast.of(given, e);
        }
    }

    public final void write(BsonWriter writer, @Nullable Object value) {
        if (value == null) {
            writer.writeNull();
        } else if (!(value instanceof Miscast bad)) {
            writeValue(writer, value);
        } else if (bad.stored() != null) {
            Bsons.write(writer, bad.stored());
        } else {
            throw new IllegalStateException(
                    "A value that could not be cast to " + label() + " cannot be written; validate the document first");
        }
    }

    public BsonValue toBson(@Nullable Object value) {
        return Bsons.capture(writer -> write(writer, value));
    }

    /** Reads the value that the reader stands at, giving a {@link Miscast} if it does not fit. */
    public final @Nullable Object read(BsonReader reader, Reading reading) {
        BsonType type = reader.getCurrentBsonType();
        if (type != BsonType.NULL) {
            return readValue(reader, type, reading);
        }
        return declared.primitive ? unfit(reader) : readNull(reader);
    }

    private static @Nullable Object readNull(BsonReader reader) {
        reader.readNull();
        return null;
    }

    final Miscast unfit(BsonReader reader) {
        BsonValue stored = Bsons.read(reader);
        return Miscast.ofStored(stored, CastException.wrongType(Bsons.plain(stored), label()));
    }

    /** Returns a fresh default, cast, or {@link Gap#ABSENT}. */
    public @Nullable Object newDefault(int level) {
        return declared.defaultValue == null ? Gap.ABSENT : cast(declared.defaultValue.get(), level);
    }

    /** The rules in the order that they run: required, those of the type, then the path's own. */
    final Rule[] ruleArray() {
        Effective current = effective;
        int epoch = TypeRules.epoch();
        if (current.epoch != epoch) {
            List<Rule> all = new ArrayList<>(ownRules);
            all.addAll(!all.isEmpty() && all.get(0).isRequired() ? 1 : 0, typeRules.rules());
            current = new Effective(epoch, all.toArray(Rule[]::new));
            effective = current;
        }
        return current.rules;
    }

    public final List<Rule> rules() {
        return List.of(ruleArray());
    }

    /** Changes the rules, safely beside running validations. */
    public final synchronized void editRules(UnaryOperator<List<Rule>> edit) {
        ownRules = edit.apply(ownRules);
        TypeRules.rulesChanged();
    }
}
