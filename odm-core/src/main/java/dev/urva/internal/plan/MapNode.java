package dev.urva.internal.plan;

import static java.util.Objects.requireNonNull;

import dev.urva.document.Ref;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.CastException;
import dev.urva.internal.text.EscapedKeys;
import java.util.AbstractMap;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A path that holds values of one type under free keys. */
public final class MapNode extends Node {
    /**
     * How the value is made from its entries.
     *
     * @param key the node of the keys, where a class gives them a type or rules
     * @param escapesKeys whether the characters that no path can hold are percent-encoded
     */
    public record Shape(
            Class<?> javaType,
            @Nullable ScalarNode key,
            boolean escapesKeys,
            BiFunction<MapNode, Map<String, @Nullable Object>, Object> build) {
        /** The shape of one of Java's own maps, which can hold no miscast. */
        public static Shape of(
                Class<?> javaType,
                ScalarNode key,
                boolean escapesKeys,
                Supplier<Map<Object, @Nullable Object>> create) {
            return new Shape(javaType, key, escapesKeys, (node, entries) -> filled(create.get(), node, key, entries));
        }

        private static Object filled(
                Map<Object, @Nullable Object> map,
                MapNode node,
                ScalarNode key,
                Map<String, @Nullable Object> entries) {
            boolean whole = true;
            for (Map.Entry<String, @Nullable Object> item : entries.entrySet()) {
                try {
                    map.put(
                            requireNonNull(key.type().cast(node.keyOf(item.getKey())), "the key is blank"),
                            item.getValue());
                } catch (RuntimeException e) {
                    item.setValue(Miscast.of(item.getKey(), e));
                }
                whole &= !(item.getValue() instanceof Miscast);
            }
            return whole ? map : Miscast.ofPartial(entries);
        }
    }

    /** A map that shows its readers something other than what it holds. */
    public abstract static class View extends AbstractMap<String, @Nullable Object> {
        public final Map<String, @Nullable Object> entries;

        /** Whether a projection left some of it out. */
        public boolean partial;

        protected View(Map<String, @Nullable Object> entries) {
            this.entries = entries;
        }
    }

    private final Node entry;
    private final Shape shape;

    public MapNode(Declaration declared, Node entry, Shape shape) {
        super(declared, "Map", "Map", shape.javaType());
        this.entry = entry;
        this.shape = shape;
    }

    public Node entry() {
        return entry;
    }

    public @Nullable ScalarNode key() {
        return shape.key();
    }

    /** Returns the entries of a value in this node, miscasts included. */
    public static Map<?, ? extends @Nullable Object> entries(Object value) {
        return value instanceof View view ? view.entries : (Map<?, ?>) value;
    }

    /** Returns the value under the key whose text is {@code name}, or {@link NoValue#ABSENT}. */
    public static @Nullable Object entryOf(Object map, String name) {
        for (Map.Entry<?, ?> entry : entries(map).entrySet()) {
            if (keyText(entry.getKey()).equals(name)) {
                return entry.getValue();
            }
        }
        return NoValue.ABSENT;
    }

    /** Returns the name that a key is stored under. */
    public String nameOf(@Nullable Object key) {
        return shape.escapesKeys() ? EscapedKeys.escape(keyText(key)) : keyText(key);
    }

    /** Returns the text of the key that is stored under a name. */
    public String keyOf(String name) {
        return shape.escapesKeys() ? EscapedKeys.unescape(name) : name;
    }

    /** Returns today's name for a stored one. */
    public String renewed(String name) {
        return nameOf(keyOf(
                shape.key() == null ? name : shape.key().declared.formerValues.getOrDefault(name, name)));
    }

    public static String keyText(@Nullable Object key) {
        if (key == null) {
            throw CastException.wrongType(null, "a key");
        }
        return key instanceof Ref<?> ref ? keyText(ref.id()) : String.valueOf(Basic.STRING.cast(key));
    }

    public static Miscast unsafeKey(@Nullable Object value) {
        return Miscast.of(
                Bsons.plain(value), new CastException("a key must not be empty, start with $, or hold a dot or NUL"));
    }

    /** Makes the value from entries that are cast, or a miscast if it cannot hold them. */
    public Object finish(Map<String, @Nullable Object> entries) {
        return shape.build().apply(this, entries);
    }
}
