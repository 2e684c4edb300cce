package dev.urva.schema;

import static java.util.Objects.requireNonNull;

import dev.urva.document.Doc;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Declaration;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.track.DocBinding;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.bson.types.Binary;
import org.bson.types.ObjectId;

/** The types of paths. Import them statically. */
public final class Types {
    private Types() {}

    /** {@return text} */
    public static StringType string() {
        return new StringType(PathSpec.of(Basic.STRING));
    }

    /** {@return a number as Mongoose keeps it: an {@code Integer} where it fits, else a {@code Double}, or a {@code Long} where a double would lose digits} */
    public static NumberType<Number> number() {
        return new NumberType<>(PathSpec.of(Basic.NUMBER));
    }

    /** {@return a 32-bit integer} */
    public static NumberType<Integer> int32() {
        return new NumberType<>(PathSpec.of(Basic.INT32));
    }

    /** {@return a 64-bit integer} */
    public static NumberType<Long> int64() {
        return new NumberType<>(PathSpec.of(Basic.INT64));
    }

    /** {@return a double} */
    public static NumberType<Double> float64() {
        return new NumberType<>(PathSpec.of(Basic.DOUBLE));
    }

    /** {@return an exact decimal of up to 34 digits, stored as Decimal128} */
    public static NumberType<BigDecimal> decimal() {
        return new NumberType<>(PathSpec.of(Basic.DECIMAL));
    }

    /** {@return a boolean} */
    public static PlainType<Boolean> bool() {
        return new PlainType<>(PathSpec.of(Basic.BOOLEAN));
    }

    /** {@return an instant} */
    public static DateType date() {
        return new DateType(PathSpec.of(Basic.DATE));
    }

    /** {@return an ObjectId} */
    public static PlainType<ObjectId> objectId() {
        return new PlainType<>(PathSpec.of(Basic.OBJECT_ID));
    }

    /** {@return a UUID, stored as binary subtype 4} */
    public static PlainType<UUID> uuid() {
        return new PlainType<>(PathSpec.of(Basic.UUID));
    }

    /** {@return bytes} */
    public static PlainType<Binary> binary() {
        return new PlainType<>(PathSpec.of(Basic.BINARY));
    }

    /** {@return any value that BSON can hold} Its keys must not start with {@code $}, or hold a dot or NUL. */
    public static PlainType<Object> mixed() {
        return new PlainType<>(PathSpec.of("Mixed", (declared, context) -> new MixedNode(declared, DocBinding.MIXED)));
    }

    /**
     * Declares an array.
     *
     * @param <E> the type of its elements
     * @param element the declaration of each element
     * @return the declaration
     */
    public static <E> ArrayType<E> array(PathType<E, ?> element) {
        PathSpec member = memberSpec(element);
        return new ArrayType<E>(PathSpec.of(
                        "Array",
                        (declared, context) -> new ArrayNode(declared, member.compile(context), DocBinding.LISTS)))
                .defaultValue(List.of());
    }

    /**
     * Declares a map. Its keys must not start with {@code $}, or hold a dot or NUL.
     *
     * @param <V> the type of its values
     * @param value the declaration of each value
     * @return the declaration
     */
    public static <V> PlainType<Map<String, V>> map(PathType<V, ?> value) {
        PathSpec member = memberSpec(value);
        return new PlainType<>(PathSpec.of(
                "Map", (declared, context) -> new MapNode(declared, member.compile(context), DocBinding.MAPS)));
    }

    /**
     * Groups paths under one name. The group is no path of its own: it has no rules, is there whenever it is read, and is not
     * stored while it is empty. A dotted name in {@link Schema.Builder#path} does the same.
     *
     * @param fields declares the paths
     * @return the declaration
     */
    public static PlainType<Doc> nested(Consumer<Schema.Builder> fields) {
        return new PlainType<>(PathSpec.nested(fields));
    }

    /**
     * Declares an embedded document, with its own rules, hooks and {@code _id}.
     *
     * @param schema its schema
     * @return the declaration
     */
    public static PlainType<Doc> subdocument(Schema schema) {
        requireNonNull(schema, "schema");
        return subdocument(() -> schema);
    }

    /**
     * Declares an embedded document whose schema does not exist yet, for schemas that contain each other.
     *
     * @param schema asked once the schema is first used
     * @return the declaration
     */
    public static PlainType<Doc> subdocument(Supplier<Schema> schema) {
        return new PlainType<>(PathSpec.of(
                "Embedded",
                (declared, context) -> new ObjectNode(declared, () -> ((CompiledSchema) schema.get()).plan(), false)));
    }

    /** {@return an embedded document of the schema that is being built} */
    public static PlainType<Doc> self() {
        return new PlainType<>(
                PathSpec.of("Embedded", (declared, context) -> new ObjectNode(declared, context.self(), false)));
    }

    private static PathSpec memberSpec(PathType<?, ?> member) {
        if (member.spec.fields() != null) {
            throw new IllegalArgumentException("An array or map cannot hold nested(..); use subdocument(schema)");
        }
        if (!member.spec.declared().formerNames.isEmpty()) {
            throw new IllegalArgumentException("An element has no name; put formerNames(..) on its array or map");
        }
        Declaration declared = member.spec.declared();
        if (!declared.aliases.isEmpty() || declared.omittedFromJson) {
            throw new IllegalArgumentException(
                    "An element has no name; put alias(..) and omitFromJson() on its array or map");
        }
        if (declared.getter != null || declared.scopedSetter != null || declared.scopedDefault != null) {
            throw new IllegalArgumentException(
                    "An element takes no getter, setterUsing or defaultUsing; use a virtual, or a subdocument");
        }
        return member.spec;
    }
}
