package dev.urva.internal.plan;

import dev.urva.internal.rule.Rule;
import dev.urva.internal.rule.Wordings;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.bson.BsonDocument;
import org.jspecify.annotations.Nullable;

/** Everything declared about one path apart from its type. Filled while a schema is built, and only read after that. */
public final class Declaration implements Cloneable {
    public List<Rule> rules = List.of();
    public List<UnaryOperator<Object>> setters = List.of();
    public @Nullable Supplier<? extends @Nullable Object> defaultValue;
    public Rule.Wording castWording = Wordings.CAST;

    /** The options of a single-field index on this path, if it has one. */
    public @Nullable BsonDocument index;

    /** The name or class of the model that the path refers to. */
    public @Nullable Object reference;

    public boolean immutable;
    public boolean sensitive;

    /** Left out of queries unless asked for. */
    public boolean hidden;

    /** A pre-save hook turns the value into a form that the rules do not describe. */
    public boolean rewrittenOnSave;

    /** Values of another type are refused, not coerced. */
    public boolean strictCasting;

    /** The default is a fresh id, which only new documents get. */
    public boolean generated;

    /** The Java type has no null. */
    public boolean primitive;

    /** The class would put something else in place of an absent value, so null must be stored. */
    public boolean storesNull;

    /** The discriminator of an abstract class, without which no object can be made. */
    public boolean namesSubtype;

    public Declaration copy() {
        try {
            Declaration copy = (Declaration) clone();
            copy.index = index == null ? null : index.clone();
            return copy;
        } catch (CloneNotSupportedException e) {
            throw new AssertionError(e);
        }
    }

    /** Returns the options of this path's index, declaring one if there is none. */
    public BsonDocument indexOptions() {
        if (index == null) {
            index = new BsonDocument();
        }
        return index;
    }
}
