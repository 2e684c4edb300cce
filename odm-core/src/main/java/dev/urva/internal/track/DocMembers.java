package dev.urva.internal.track;

import dev.urva.internal.identity.Member;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.NoValue;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Describes the values in a document, so that {@code ElementMatcher} can tell which is which. */
final class DocMembers {
    private DocMembers() {}

    static Member of(Object place, @Nullable Object held) {
        Object value = Miscast.accepted(held);
        Map<String, @Nullable Object> fields = new HashMap<>();
        if (!(value instanceof Container container)) {
            return new Member(place, value, Object.class, fields, null);
        }
        if (value instanceof TrackedList list) {
            return Member.ofArray(
                    place, list.items.stream().map(item -> of("", item)).toList(), unmapped(list));
        }
        members(container).forEach((key, member) -> fields.put(key, content(member)));
        if (!(value instanceof DocImpl doc)) {
            return new Member(place, null, value.getClass(), fields, unmapped(value));
        }
        fields.remove(idNameOf(doc));
        fields.remove(doc.plan.spec.discriminatorKey);
        return new Member(
                place, doc.isNew && doc.hasGeneratedId() ? Member.UNNAMED : idOf(doc), doc.plan, fields, unmapped(doc));
    }

    static @Nullable Object idOf(DocImpl doc) {
        return content(doc.plan.valueOf(doc, idNameOf(doc)));
    }

    /** Returns the name under which a subdocument has an id, or null. */
    private static @Nullable String idNameOf(DocImpl doc) {
        return Member.ID_NAMES.stream()
                .filter(name -> doc.plan.valueOf(doc, name) != null)
                .findFirst()
                .orElse(null);
    }

    /** Returns a value as plain maps and scalars, without made-up ids and without what the schema lacks. */
    static @Nullable Object content(@Nullable Object held) {
        Object value = Miscast.visible(held);
        if (!(value instanceof Container container)) {
            return value;
        }
        Map<String, @Nullable Object> content = members(container);
        content.replaceAll((key, member) -> content(member));
        return content;
    }

    private static Map<String, @Nullable Object> members(Container container) {
        Map<String, @Nullable Object> members = new HashMap<>();
        if (container instanceof DocImpl doc) {
            for (int slot = 0; slot < doc.values.length; slot++) {
                if (!doc.plan.nodes[slot].declared.generated
                        && !(Miscast.visible(doc.values[slot]) instanceof NoValue)) {
                    members.put(doc.plan.names[slot], doc.values[slot]);
                }
            }
            if (doc.extras != null && doc.plan.spec.unknown == Blueprint.Unknown.KEEP) {
                members.putAll(doc.extras.entries);
            }
        } else if (container instanceof TrackedList list) {
            list.items.forEach(item -> members.put(String.valueOf(members.size()), item));
        } else {
            members.putAll(((TrackedMap) container).entries);
        }
        return members;
    }

    /** Returns what is stored in a value that input cannot give again, by path; null if nothing. */
    static @Nullable Object unmapped(@Nullable Object held) {
        if (!(Miscast.accepted(held) instanceof Container container)) {
            return null;
        }
        Map<String, @Nullable Object> found = members(container);
        found.replaceAll((key, member) -> unmapped(member));
        if (container instanceof DocImpl doc) {
            for (int slot = 0; slot < doc.values.length; slot++) {
                if (isUnseen(doc.values[slot])) {
                    found.put(doc.plan.names[slot], doc.values[slot]);
                }
            }
            if (doc.extras != null && doc.plan.spec.unknown != Blueprint.Unknown.KEEP) {
                doc.extras.entries.forEach((key, value) -> found.put(key, Collections.singletonList(content(value))));
            }
        }
        found.values().removeIf(Objects::isNull);
        return found.isEmpty() ? null : found;
    }

    /** Whether a slot stands for a stored value that the caller was not shown. */
    static boolean isUnseen(@Nullable Object held) {
        return held == NoValue.NOT_LOADED || (held instanceof Miscast bad && bad.stored() != null);
    }
}
