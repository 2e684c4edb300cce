package dev.urva.internal.plan;

import dev.urva.document.Scope;
import dev.urva.internal.rule.MessageTemplate;
import dev.urva.internal.rule.Rule;
import java.lang.annotation.Annotation;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.bson.BsonDocument;
import org.jspecify.annotations.Nullable;

/** Everything declared about one path apart from its type. Filled while a schema is built, and only read after that. */
public final class Declaration implements Cloneable {
    /** Stands for the model of a reference where a path beside it holds the model's name. */
    public record NamedBy(String sibling) {}

    public List<Rule> rules = List.of();
    public List<UnaryOperator<Object>> setters = List.of();
    public @Nullable Supplier<? extends @Nullable Object> defaultValue;

    /** A setter that reads other paths; it runs after the plain ones. */
    public @Nullable BiFunction<Object, Scope, @Nullable Object> scopedSetter;

    /** A default that reads other paths. */
    public @Nullable Function<Scope, ? extends @Nullable Object> scopedDefault;

    /** What a reader of a document sees in place of the value. */
    public @Nullable Function<Object, ? extends @Nullable Object> getter;

    /** Other names for the path, which are never stored. */
    public List<String> aliases = List.of();

    public boolean omittedFromJson;

    /** What a load puts in place of an absent value, where a new object gets nothing. */
    public @Nullable Object loadedDefault;

    public Rule.Wording castWording = MessageTemplate.CAST;

    /** The options of a single-field index on this path, if it has one. */
    public @Nullable BsonDocument index;

    /** The name or class of the model that the path refers to. */
    public @Nullable Object reference;

    /** The names that the path was stored under before, the latest first. */
    public List<String> formerNames = List.of();

    /** Today's text by what was stored for it before. */
    public Map<String, String> formerValues = Map.of();

    /** It has a form of {@code @StoredAs}, and older documents may have the usual one. */
    public boolean hasChosenForm;

    /** Its type has a zone, but no form was chosen to keep or to drop that, so only a time in UTC may be written. */
    public boolean refusesZone;

    /** It is the id of its object. */
    public boolean isId;

    /** Spring Data and Morphia store it under {@code _id}, where it stays. */
    public boolean hasForeignName;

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

    /** It is a single value of a record or class. */
    public boolean isOfClass;

    /** Of a class's id, version, times and authors, what a save puts there if a new object has none. */
    public @Nullable Supplier<? extends @Nullable Object> stamp;

    /** The Java type has no null. */
    public boolean primitive;

    /** Of a primitive, what it holds if a stored object lacks it. */
    public @Nullable Object zero;

    /** The class would put something else in place of an absent value, so null must be stored. */
    public boolean storesNull;

    /** The discriminator of an abstract class, without which no object can be made. */
    public boolean namesSubtype;

    /** Those of the field, for a dialect that reads them once the plan is whole. */
    public List<Annotation> annotations = List.of();

    public Declaration copy() {
        try {
            Declaration copy = (Declaration) clone();
            copy.index = index == null ? null : index.clone();
            return copy;
        } catch (CloneNotSupportedException e) {
            throw new AssertionError(e);
        }
    }

    /** Returns what was stored before for one of today's texts. */
    public List<String> formerValuesOf(String text) {
        return formerValues.keySet().stream()
                .filter(former -> text.equals(formerValues.get(former)))
                .toList();
    }

    /** Returns the options of this path's index, declaring one if there is none. */
    public BsonDocument indexOptions() {
        if (index == null) {
            index = new BsonDocument();
        }
        return index;
    }
}
