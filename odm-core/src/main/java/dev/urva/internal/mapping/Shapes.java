package dev.urva.internal.mapping;

import dev.urva.internal.plan.ArrayNode;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Supplier;
import org.bson.Document;
import org.jspecify.annotations.Nullable;

/** The collections, arrays and maps that can be mapped. */
final class Shapes {
    private Shapes() {}

    @SuppressWarnings("JdkObsolete") // The class is the user's choice.
    static ArrayNode.@Nullable Shape ofSequence(Class<?> type) {
        if (type.isArray()) {
            return ArrayNode.Shape.of(type, items -> toArray(items, type.getComponentType()));
        }
        if (!Collection.class.isAssignableFrom(type)) {
            return null;
        }
        if (type.isAssignableFrom(ArrayList.class)) {
            return ArrayNode.Shape.of(type, items -> items);
        }
        if (type.isAssignableFrom(LinkedHashSet.class)) {
            return ArrayNode.Shape.of(type, LinkedHashSet::new);
        }
        if (type.isAssignableFrom(TreeSet.class)) {
            return ArrayNode.Shape.of(type, TreeSet::new);
        }
        return type.isAssignableFrom(LinkedList.class) ? ArrayNode.Shape.of(type, LinkedList::new) : null;
    }

    static @Nullable Supplier<Map<Object, @Nullable Object>> ofMap(Class<?> type) {
        if (!Map.class.isAssignableFrom(type)) {
            return null;
        }
        if (type.isAssignableFrom(LinkedHashMap.class)) {
            return LinkedHashMap::new;
        }
        if (type == Document.class) {
            return Shapes::newDocument;
        }
        return type.isAssignableFrom(TreeMap.class) ? TreeMap::new : null;
    }

    @SuppressWarnings("unchecked") // A Document's keys are mapped as text.
    private static Map<Object, @Nullable Object> newDocument() {
        return (Map<Object, @Nullable Object>) (Map<?, ?>) new Document();
    }

    private static Object toArray(List<@Nullable Object> items, Class<?> component) {
        Object array = Array.newInstance(component, items.size());
        for (int i = 0; i < items.size(); i++) {
            Array.set(array, i, items.get(i));
        }
        return array;
    }
}
