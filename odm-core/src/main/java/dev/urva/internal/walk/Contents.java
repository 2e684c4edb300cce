package dev.urva.internal.walk;

import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.MapNode;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads and replaces the members of a collection, array or map, whether it is a document's or a mapped object's. */
public final class Contents {
    private Contents() {}

    /** Returns the elements, or for a map its keys and values by turns. */
    public static @Nullable Object[] of(Object holder) {
        if (!(holder instanceof Map)) {
            return ArrayNode.elements(holder).toArray();
        }
        List<@Nullable Object> flat = new ArrayList<>();
        MapNode.entries(holder).forEach((key, value) -> Collections.addAll(flat, key, value));
        return flat.toArray();
    }

    /** Puts members in the form of {@link #of} in place of the present ones; returns false if the holder is unmodifiable. */
    @SuppressWarnings("unchecked") // The members came from this holder, or stand for those that did.
    public static boolean refill(Object holder, @Nullable Object[] members) {
        Object plain = holder instanceof ArrayNode.View list
                ? list.items
                : holder instanceof MapNode.View map ? map.entries : holder;
        try {
            if (plain instanceof Map<?, ?> map) {
                map.clear();
                for (int i = 0; i < members.length; i += 2) {
                    ((Map<@Nullable Object, @Nullable Object>) map).put(members[i], members[i + 1]);
                }
            } else if (plain instanceof List<?> list && list.size() == members.length) {
                Collections.copy((List<@Nullable Object>) list, Arrays.asList(members));
            } else if (plain instanceof Collection<?> collection) {
                collection.clear();
                Collections.addAll((Collection<@Nullable Object>) collection, members);
            } else {
                for (int i = 0; i < members.length; i++) {
                    Array.set(plain, i, members[i]);
                }
            }
            return true;
        } catch (UnsupportedOperationException unmodifiable) {
            return false;
        }
    }
}
