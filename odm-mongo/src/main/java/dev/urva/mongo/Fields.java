package dev.urva.mongo;

import static java.util.Objects.requireNonNull;

import com.mongodb.client.model.Filters;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.text.EscapedKeys;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.query.ClauseMarks;
import dev.urva.mongo.internal.query.ModelCodecs;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.codecs.configuration.CodecRegistry;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/** Typed fields, for filters, updates, sorts and indexes. Import them statically. */
public final class Fields {
    private Fields() {}

    /**
     * Names a property of a model's class.
     *
     * @param <T> the model's class
     * @param <V> the property's type
     * @param getter such as {@code Cat::age}
     * @return the field
     */
    public static <T, V> Field<V> field(Getter<T, V> getter) {
        GetterNames.Names names = GetterNames.of(getter);
        return new Field<>(names.owner(), names.atTop(), false, names.escapesKeys());
    }

    /**
     * Goes on into the elements of a collection.
     *
     * @param <E> the type of the elements
     * @param collection the collection's field
     * @return the elements
     */
    public static <E> Elements<E> elementsOf(Field<? extends Collection<E>> collection) {
        return new Elements<>(collection);
    }

    /**
     * Goes on into the elements of an array.
     *
     * @param <E> the type of the elements
     * @param array the array's field
     * @return the elements
     */
    public static <E> Elements<E> elementsOfArray(Field<E[]> array) {
        return new Elements<>(array);
    }

    /**
     * Goes on into the content of an {@code Optional}.
     *
     * @param <V> the type of the content
     * @param optional the optional field
     * @return the field of its content
     */
    public static <V> Field<V> contentOf(Field<Optional<V>> optional) {
        return new Field<>(optional.owner, optional.path(), false, optional.escapesKeys);
    }

    /**
     * Goes on into one entry of a map.
     *
     * @param <K> the type of the keys
     * @param <V> the type of the values
     * @param map the map's field
     * @param key may come from a user: one that could change the path is refused
     * @return the field of the entry's value
     */
    public static <K, V> Field<V> entryOf(Field<? extends Map<K, V>> map, K key) {
        String name = map.escapesKeys ? EscapedKeys.escape(MapNode.keyText(key)) : MapNode.keyText(key);
        if (!Paths.isSafeKey(name)) {
            throw new IllegalArgumentException(
                    "A key of `" + map.path() + "` must not be empty, start with $, or hold a dot or NUL");
        }
        return new Field<>(map.owner, map.path() + "." + name);
    }

    /**
     * Combines optional conditions, as a search form gives them.
     *
     * @param conditions filters; a null is left out
     * @return a filter that asks for all of them, and matches every document if there is none
     */
    public static Bson allOf(@Nullable Bson... conditions) {
        List<Bson> given = Stream.of(conditions).filter(Objects::nonNull).toList();
        return given.isEmpty() ? Filters.empty() : given.size() == 1 ? given.get(0) : Filters.and(given);
    }

    /**
     * Makes a filter, a sort, a projection, a stage of a pipeline or the keys of an index speak of what is stored, such as a field, a constant or a type that
     * the class does not have. Its names and values are sent as they are.
     *
     * @param clause from the driver's {@code Filters}, {@code Sorts}, {@code Projections}, {@code Aggregates} or {@code Indexes}
     * @return a clause that can be combined with others, as by {@code and}, {@code or}, {@code nor}, {@code orderBy} and {@code compoundIndex}
     */
    public static Bson asStored(Bson clause) {
        requireNonNull(clause, "clause");
        return new Bson() {
            @Override
            public <D> BsonDocument toBsonDocument(Class<D> documentClass, CodecRegistry registry) {
                BsonDocument stored = clause.toBsonDocument(
                        documentClass, registry instanceof ModelCodecs own ? own.asStored() : registry);
                return registry instanceof ModelCodecs codecs && codecs.leavesMarks
                        ? new BsonDocument(ClauseMarks.AS_STORED + stored.keySet(), stored)
                        : Clauses.asStored(stored);
            }
        };
    }
}
