package dev.urva.internal.mapping;

import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.reflect.TypeUse;
import java.lang.reflect.Array;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.Vector;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Supplier;
import org.bson.Document;
import org.jspecify.annotations.Nullable;

/** The collections, arrays and maps that can be mapped. */
final class CollectionTypes {
    /** A field's type gets the first that is one of it. */
    @SuppressWarnings("JdkObsolete") // The class is the user's choice.
    private static final List<Supplier<Collection<@Nullable Object>>> COLLECTIONS = List.of(
            LinkedHashSet::new,
            TreeSet::new,
            LinkedList::new,
            ArrayDeque::new,
            Vector::new,
            CopyOnWriteArrayList::new,
            CopyOnWriteArraySet::new,
            ConcurrentSkipListSet::new,
            ConcurrentHashMap::newKeySet,
            ConcurrentLinkedQueue::new,
            ConcurrentLinkedDeque::new,
            LinkedBlockingQueue::new,
            LinkedBlockingDeque::new);

    private static final List<Supplier<Map<Object, @Nullable Object>>> MAPS =
            List.of(LinkedHashMap::new, TreeMap::new, ConcurrentHashMap::new, ConcurrentSkipListMap::new);

    private CollectionTypes() {}

    static ArrayNode.@Nullable Shape ofSequence(TypeUse use) {
        Class<?> type = use.raw();
        if (type.isArray()) {
            return ArrayNode.Shape.of(type, items -> toArray(items, type.getComponentType()));
        }
        if (!Collection.class.isAssignableFrom(type)) {
            return null;
        }
        if (type.isAssignableFrom(ArrayList.class)) {
            return ArrayNode.Shape.of(type, items -> items);
        }
        Supplier<Collection<@Nullable Object>> empty =
                type == EnumSet.class ? enumSets(enumOf(use)) : firstFitting(type, COLLECTIONS);
        return empty == null
                ? null
                : ArrayNode.Shape.of(type, items -> {
                    Collection<@Nullable Object> filled = empty.get();
                    filled.addAll(items);
                    return filled;
                });
    }

    static @Nullable Supplier<Map<Object, @Nullable Object>> ofMap(TypeUse use) {
        Class<?> type = use.raw();
        if (!Map.class.isAssignableFrom(type)) {
            return null;
        }
        return type == Document.class
                ? CollectionTypes::newDocument
                : type == EnumMap.class ? enumMaps(enumOf(use)) : firstFitting(type, MAPS);
    }

    private static <C> @Nullable Supplier<C> firstFitting(Class<?> type, List<Supplier<C>> candidates) {
        return candidates.stream()
                .filter(candidate -> type.isInstance(candidate.get()))
                .findFirst()
                .orElse(null);
    }

    private static Class<?> enumOf(TypeUse container) {
        if (!container.argument(0).raw().isEnum()) {
            throw new IllegalArgumentException("an " + container.raw().getSimpleName() + " must name its enum");
        }
        return container.argument(0).raw();
    }

    @SuppressWarnings("unchecked") // Its elements are cast to the enum.
    private static <E extends Enum<E>> Supplier<Collection<@Nullable Object>> enumSets(Class<?> type) {
        return () -> (Collection<@Nullable Object>) (Collection<?>) EnumSet.noneOf((Class<E>) type);
    }

    @SuppressWarnings("unchecked") // Its keys are cast to the enum.
    private static <E extends Enum<E>> Supplier<Map<Object, @Nullable Object>> enumMaps(Class<?> type) {
        return () -> (Map<Object, @Nullable Object>) (Map<?, ?>) new EnumMap<E, Object>((Class<E>) type);
    }

    @SuppressWarnings("unchecked") // A Document's keys are mapped as text.
    static Map<Object, @Nullable Object> newDocument() {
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
