package dev.urva.internal.identity;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * An element of an array or an entry of a map, as far as it matters for telling who it is.
 *
 * @param place its position or key
 * @param id its id, if it has one, or {@link #UNNAMED}
 * @param kind members of different kinds are the same only if their ids say so
 * @param fields its mapped content apart from the id
 * @param unmapped what it holds that the schema lacks; null if nothing
 */
public record Member(
        Object place,
        @Nullable Object id,
        Object kind,
        Map<?, ?> fields,
        @Nullable Object unmapped) {
    /** The names under which a subdocument has its id, the first that is present counting. */
    public static final List<String> ID_NAMES = List.of("_id", "id");

    /** Stands for an id that was made up because none was given, and so says nothing. */
    public static final Object UNNAMED = new Object();

    /** Returns the name of a stored object's id, or null if it has none. */
    public static @Nullable String idNameOf(@Nullable BsonValue value) {
        for (String name : ID_NAMES) {
            if (value instanceof BsonDocument object
                    && !object.get(name, BsonNull.VALUE).isNull()) {
                return name;
            }
        }
        return null;
    }

    /** Returns the id of a stored object, or null if it has none. */
    public static @Nullable BsonValue idOf(@Nullable BsonValue value) {
        String name = idNameOf(value);
        return value == null || name == null ? null : value.asDocument().get(name);
    }

    /** Describes an array inside another by what its elements hold, so that it is known though they move or change. */
    public static Member ofArray(Object place, List<Member> elements, @Nullable Object unmapped) {
        Map<Object, Object> traits = new HashMap<>();
        List<Object> inOrder = new ArrayList<>();
        for (Member element : elements) {
            inOrder.add(Arrays.asList(element.id, element.fields));
            if (element.id != null && element.id != UNNAMED) {
                traits.put(List.of(element.id), true);
            } else {
                element.fields.forEach((name, value) -> traits.put(Arrays.asList(name, value), true));
            }
        }
        traits.put(List.class, inOrder);
        return new Member(place, null, List.class, traits, unmapped);
    }

    /** Whether nothing rules out that {@code later} is this member, edited. One that has no id may be given one. */
    public boolean mayBecome(Member later) {
        return hasIdOf(later) || (kind.equals(later.kind) && (id == null || later.id == UNNAMED));
    }

    boolean hasIdOf(Member other) {
        return id != null && id != UNNAMED && id.equals(other.id);
    }

    /** That two members both lack something says nothing about them. */
    Set<Object> tellingFields() {
        Map<Object, @Nullable Object> telling = new HashMap<>(fields);
        telling.values()
                .removeIf(value -> value == null
                        || value instanceof BsonNull
                        || (value instanceof Map<?, ?> map && map.isEmpty())
                        || (value instanceof List<?> list && list.isEmpty()));
        return telling.keySet();
    }
}
