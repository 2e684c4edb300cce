package dev.urva.mongo;

import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.query.FieldFilters;
import java.util.Collection;
import java.util.List;
import org.bson.BsonDocument;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/**
 * The elements of an array path, with their type.
 *
 * @param <E> the type of the elements
 */
public final class Elements<E> {
    private final Class<?> owner;
    private final String path;

    Elements(Field<?> array) {
        owner = array.owner;
        path = array.path();
    }

    /** {@return for filters, sorts and indexes: any element} */
    public Field<E> any() {
        return new Field<>(owner, path, true, false);
    }

    /** {@return for updates: every element, {@code $[]}} */
    public Field<E> each() {
        return new Field<>(owner, path + ".$[]");
    }

    /** {@return for updates: the first element that the filter matched, {@code $}} */
    public Field<E> matched() {
        return new Field<>(owner, path + ".$");
    }

    /**
     * Names one element.
     *
     * @param index its position
     * @return its field
     */
    public Field<E> at(int index) {
        if (index < 0) {
            throw new IllegalArgumentException("A position in `" + path + "` must not be negative");
        }
        return new Field<>(owner, path + "." + index);
    }

    /**
     * Matches documents in which one element meets all of some conditions.
     *
     * @param conditions on the element's own fields, such as {@code field(Line::qty).gt(1)}, or on {@link #any()}; a null is left out, and with none
     *     every document matches
     * @return the filter
     */
    public Bson elemMatch(@Nullable Bson... conditions) {
        return new OwnedClause(owner, path, FieldFilters.element(path, Fields.allOf(conditions)));
    }

    /**
     * Appends an element.
     *
     * @param element the element
     * @return the update
     */
    public Bson push(E element) {
        return pushAll(List.of(element));
    }

    /**
     * Appends elements.
     *
     * @param elements the elements
     * @return the update
     */
    public Bson pushAll(Collection<? extends E> elements) {
        return add("$push", elements);
    }

    /**
     * Appends an element unless an equal one is there.
     *
     * @param element the element
     * @return the update
     */
    public Bson addToSet(E element) {
        return add("$addToSet", List.of(element));
    }

    /**
     * Removes every element that is equal to this one.
     *
     * @param element the element
     * @return the update
     */
    public Bson pull(E element) {
        return update("$pullAll", encode -> Bsons.map(List.of(element), encode));
    }

    private Bson add(String operator, Collection<? extends E> elements) {
        return update(operator, encode -> new BsonDocument("$each", Bsons.map(elements, encode)));
    }

    private Bson update(String operator, FieldClause.Operand operand) {
        return new OwnedClause(owner, path, new FieldClause(path, true, operator, path, operand));
    }
}
