package dev.urva.internal.plan;

import java.lang.reflect.Array;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.RandomAccess;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A path that holds an array. */
public final class ArrayNode extends Node {
    /**
     * How the value is made from its elements.
     *
     * @param isLive whether it is a {@link View}, and so can hold miscasts
     */
    public record Shape(
            Class<?> javaType, boolean isLive, BiFunction<ArrayNode, List<@Nullable Object>, Object> build) {
        public static Shape of(Class<?> javaType, Function<List<@Nullable Object>, Object> build) {
            return new Shape(javaType, false, (node, items) -> build.apply(items));
        }
    }

    /** A list that shows its readers something other than what it holds. */
    public abstract static class View extends AbstractList<@Nullable Object> {
        public final List<@Nullable Object> items;

        /** Whether a projection left some of it out. */
        public boolean partial;

        protected View(List<@Nullable Object> items) {
            this.items = items;
        }
    }

    public final Shape shape;
    private final Node element;

    public ArrayNode(Declaration declared, Node element, Shape shape) {
        super(declared, "Array", "Array", shape.javaType());
        this.element = element;
        this.shape = shape;
    }

    public Node element() {
        return element;
    }

    /** Returns the elements of a value in this node, miscasts included. */
    public static List<? extends @Nullable Object> elements(Object value) {
        if (value instanceof View view) {
            return view.items;
        }
        if (value instanceof ArrayList<?> list) {
            return list;
        }
        if (value instanceof RandomAccess && value instanceof List<?> list) {
            return list;
        }
        List<@Nullable Object> standIns = value instanceof Link.Deferred deferred ? deferred.standIns() : null;
        if (standIns != null) {
            return standIns;
        }
        if (value instanceof Collection<?> items) {
            return new ArrayList<>(items);
        }
        List<@Nullable Object> items = new ArrayList<>();
        for (int i = 0; i < Array.getLength(value); i++) {
            items.add(Array.get(value, i));
        }
        return items;
    }

    /** Returns a value as rules are to see it: a list with the elements that would be stored. */
    public static @Nullable Object asStored(@Nullable Object value) {
        return value instanceof List && value instanceof Link.Deferred ? elements(value) : value;
    }

    public static boolean isSequence(Object value) {
        return value instanceof Collection || (value.getClass().isArray() && !(value instanceof byte[]));
    }

    /** Makes the value from elements that are cast, or a miscast if it cannot hold them. */
    public Object finish(List<@Nullable Object> items) {
        for (int i = 0; !shape.isLive() && i < items.size(); i++) {
            if (items.get(i) instanceof Miscast) {
                return Miscast.ofPartial(items);
            }
        }
        try {
            return shape.build().apply(this, items);
        } catch (RuntimeException e) {
            return Miscast.of(items, e);
        }
    }

    @Override
    public boolean adjusts() {
        return element.adjusts();
    }
}
