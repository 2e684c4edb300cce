package dev.urva.mongo;

import com.mongodb.client.model.Filters;
import com.mongodb.client.model.Sorts;
import com.mongodb.client.model.Updates;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.query.FieldFilters;
import java.util.Collection;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/**
 * A path with the type of its values. A value of another type does not compile, and a value is always a literal, never an
 * operator. Combine the results with the driver's {@code Filters}, {@code Updates}, {@code Sorts} and {@code Indexes}.
 *
 * @param <V> the type of the values
 */
public final class Field<V> {
    final Class<?> owner;
    private final String path;
    private final boolean isElement;
    final boolean escapesKeys;

    Field(Class<?> owner, String path) {
        this(owner, path, false, false);
    }

    Field(Class<?> owner, String path, boolean isElement, boolean escapesKeys) {
        this.owner = owner;
        this.path = path;
        this.isElement = isElement;
        this.escapesKeys = escapesKeys;
    }

    /** {@return the stored, dotted path} */
    public String path() {
        return path;
    }

    /**
     * Goes on into a nested object.
     *
     * @param <W> the property's type
     * @param getter such as {@code Address::zip}
     * @return the nested field
     */
    public <W> Field<W> then(Getter<V, W> getter) {
        GetterNames.Names names = GetterNames.of(getter);
        return new Field<>(owner, path + "." + names.embedded(), false, names.escapesKeys());
    }

    /**
     * Narrows a hierarchy, to reach the properties of one subtype.
     *
     * @param <S> the subtype
     * @param subtype its class
     * @return the same path
     */
    public <S extends V> Field<S> as(Class<S> subtype) {
        return new Field<>(owner, path, isElement, false);
    }

    /**
     * Matches a value.
     *
     * @param value the value; null also matches absence
     * @return the filter
     */
    public Bson eq(@Nullable V value) {
        return filter("$eq", encode -> encode.apply(value));
    }

    /**
     * Matches any other value.
     *
     * @param value the value
     * @return the filter
     */
    public Bson ne(@Nullable V value) {
        return filter("$ne", encode -> encode.apply(value));
    }

    /**
     * Matches greater values.
     *
     * @param value the bound
     * @return the filter
     */
    public Bson gt(V value) {
        return filter("$gt", encode -> encode.apply(value));
    }

    /**
     * Matches equal and greater values.
     *
     * @param value the bound
     * @return the filter
     */
    public Bson gte(V value) {
        return filter("$gte", encode -> encode.apply(value));
    }

    /**
     * Matches lesser values.
     *
     * @param value the bound
     * @return the filter
     */
    public Bson lt(V value) {
        return filter("$lt", encode -> encode.apply(value));
    }

    /**
     * Matches equal and lesser values.
     *
     * @param value the bound
     * @return the filter
     */
    public Bson lte(V value) {
        return filter("$lte", encode -> encode.apply(value));
    }

    /**
     * Matches any of some values.
     *
     * @param values the values
     * @return the filter
     */
    public Bson in(Collection<? extends V> values) {
        return filter("$in", encode -> Bsons.map(values, encode));
    }

    /**
     * Matches none of some values.
     *
     * @param values the values
     * @return the filter
     */
    public Bson notIn(Collection<? extends V> values) {
        return filter("$nin", encode -> Bsons.map(values, encode));
    }

    /**
     * Matches the values from one bound to another. Inside an array, one element must lie between them.
     *
     * @param least the lower bound, which is included; null for none
     * @param greatest the upper bound, which is included; null for none
     * @return the filter
     */
    public Bson between(@Nullable V least, @Nullable V greatest) {
        return least == null || greatest == null
                ? Fields.allOf(least == null ? null : gte(least), greatest == null ? null : lte(greatest))
                : owned(FieldFilters.range(path, gte(least), lte(greatest)));
    }

    /**
     * Matches text that begins in a certain way, in the same letter case. An index on the path serves it.
     *
     * @param prefix plain text, in which no character has a special meaning
     * @return the filter, which a model refuses unless the path holds a {@code String}
     */
    public Bson startsWith(String prefix) {
        return owned(FieldFilters.text(path, "^", prefix));
    }

    /**
     * Matches text that has another in it, in the same letter case. The server reads each value of the path.
     *
     * @param part plain text, in which no character has a special meaning
     * @return the filter, which a model refuses unless the path holds a {@code String}
     */
    public Bson contains(String part) {
        return owned(FieldFilters.text(path, "", part));
    }

    /** {@return a filter for documents that have a value at the path, be it only its default} */
    public Bson exists() {
        return owned(Filters.exists(path));
    }

    /**
     * Sets the path.
     *
     * @param value the value
     * @return the update
     */
    public Bson set(@Nullable V value) {
        return update("$set", value);
    }

    /**
     * Sets the path if an upsert inserts.
     *
     * @param value the value
     * @return the update
     */
    public Bson setOnInsert(V value) {
        return update("$setOnInsert", value);
    }

    /**
     * Adds to a number.
     *
     * @param value the amount
     * @return the update
     */
    public Bson inc(V value) {
        return update("$inc", value);
    }

    /**
     * Multiplies a number.
     *
     * @param value the factor
     * @return the update
     */
    public Bson mul(V value) {
        return update("$mul", value);
    }

    /**
     * Lowers the path to a value, if it is above it.
     *
     * @param value the value
     * @return the update
     */
    public Bson min(V value) {
        return update("$min", value);
    }

    /**
     * Raises the path to a value, if it is below it.
     *
     * @param value the value
     * @return the update
     */
    public Bson max(V value) {
        return update("$max", value);
    }

    /** {@return an update that removes the path} */
    public Bson unset() {
        return owned(Updates.unset(path));
    }

    /** {@return an ascending sort, or index key} */
    public Bson ascending() {
        return owned(Sorts.ascending(path));
    }

    /** {@return a descending sort, or index key} */
    public Bson descending() {
        return owned(Sorts.descending(path));
    }

    @Override
    public String toString() {
        return path;
    }

    private Bson update(String operator, @Nullable V value) {
        return owned(new FieldClause(path, isElement, operator, path, encode -> encode.apply(value)));
    }

    private Bson filter(String operator, FieldClause.Operand operand) {
        return owned(new FieldClause(path, isElement, path, operator, operand));
    }

    private Bson owned(Bson clause) {
        return new OwnedClause(owner, path, clause);
    }
}
