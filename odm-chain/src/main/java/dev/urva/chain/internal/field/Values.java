package dev.urva.chain.internal.field;

import dev.urva.chain.internal.text.Formats;
import dev.urva.error.LimitExceededException;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.RandomAccess;
import org.jspecify.annotations.Nullable;

/** The tree of maps, lists and single values that a request holds. */
public final class Values {
    /** Stands where there is no value; null is one. */
    public static final Object MISSING = Missing.VALUE;

    private static final int MAX_DEPTH = 100;

    private enum Missing {
        VALUE
    }

    /** A list that may have gaps, which its readers see as null. */
    public static final class Items extends AbstractList<@Nullable Object> implements RandomAccess {
        public final List<@Nullable Object> held = new ArrayList<>();

        @Override
        public @Nullable Object get(int index) {
            return visible(held.get(index));
        }

        @Override
        public int size() {
            return held.size();
        }
    }

    private Values() {}

    public static @Nullable Object visible(@Nullable Object value) {
        return value == MISSING ? null : value;
    }

    public static boolean isContainer(@Nullable Object value) {
        return value instanceof Items || value instanceof LinkedHashMap;
    }

    /** Returns a deep copy that this class can change. */
    public static @Nullable Object copy(@Nullable Object value) {
        return copy(value, 1);
    }

    private static @Nullable Object copy(@Nullable Object value, int level) {
        if (value instanceof String
                || !(value instanceof Map || value instanceof Collection || value instanceof Object[])) {
            return value;
        }
        if (level > MAX_DEPTH) {
            throw new LimitExceededException(
                    "Nesting is past the limit of " + MAX_DEPTH + " levels, or the value contains itself", null);
        }
        if (value instanceof Map<?, ?> map) {
            Map<String, @Nullable Object> entries = new LinkedHashMap<>();
            map.forEach((key, entry) -> {
                if (entry != MISSING) {
                    entries.put(String.valueOf(key), copy(entry, level + 1));
                }
            });
            return entries;
        }
        Items items = new Items();
        Collection<?> source = value instanceof Items own
                ? own.held
                : value instanceof Object[] array ? Arrays.asList(array) : (Collection<?>) value;
        for (Object item : source) {
            items.held.add(copy(item, level + 1));
        }
        return items;
    }

    /** Lists the keys of a map, or the positions of a list. */
    public static List<String> keysOf(@Nullable Object value) {
        if (value instanceof Items items) {
            int size = items.size();
            return new AbstractList<>() {
                @Override
                public String get(int index) {
                    return String.valueOf(index);
                }

                @Override
                public int size() {
                    return size;
                }
            };
        }
        return value instanceof LinkedHashMap<?, ?> map
                ? List.copyOf(entries(map).keySet())
                : List.of();
    }

    public static @Nullable Object child(@Nullable Object parent, String key) {
        if (parent instanceof LinkedHashMap<?, ?> map) {
            return entries(map).getOrDefault(key, MISSING);
        }
        int index = indexOf(key);
        return parent instanceof Items items && index >= 0 && index < items.size() ? items.held.get(index) : MISSING;
    }

    public static @Nullable Object get(@Nullable Object root, List<String> path) {
        Object value = root;
        for (int i = 0; i < path.size(); i++) {
            value = child(value, path.get(i));
        }
        return value;
    }

    /** Sets a value below a root, making each container on the way like its counterpart in {@code model}, if that has one. */
    public static void set(Object root, List<String> path, @Nullable Object value, @Nullable Object model) {
        Object parent = root;
        Object counterpart = model;
        for (int i = 0; i < path.size() - 1; i++) {
            counterpart = child(counterpart, path.get(i));
            Object next = child(parent, path.get(i));
            if (next == null || !isContainer(next)) {
                boolean isList =
                        isContainer(counterpart) ? counterpart instanceof Items : indexOf(path.get(i + 1)) >= 0;
                next = isList ? new Items() : new LinkedHashMap<String, @Nullable Object>();
                put(parent, path.get(i), next);
            }
            parent = next;
        }
        put(parent, path.get(path.size() - 1), value);
    }

    private static void put(Object parent, String key, @Nullable Object value) {
        if (parent instanceof LinkedHashMap<?, ?> map) {
            if (value == MISSING) {
                map.remove(key);
            } else {
                entries(map).put(key, value);
            }
        } else if (parent instanceof Items items && indexOf(key) >= 0) {
            while (items.size() <= indexOf(key)) {
                items.held.add(MISSING);
            }
            items.held.set(indexOf(key), value);
        }
    }

    /** Returns the position that a key spells, or -1. */
    public static int indexOf(String key) {
        boolean numeric = key.length() <= 7 && Formats.isDigits(key) && (key.length() == 1 || key.charAt(0) != '0');
        return numeric ? Integer.parseInt(key) : -1;
    }

    @SuppressWarnings("unchecked") // Every map in a request was made by copy or set.
    public static Map<String, @Nullable Object> entries(Object map) {
        return (Map<String, @Nullable Object>) map;
    }
}
