package dev.urva.internal.track;

import dev.urva.internal.identity.ElementMatcher;
import dev.urva.internal.identity.Member;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.walk.Contents;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether a replacement is the replaced subdocument, edited. If so, it takes over what the schema does not cover or
 * must not change; if not, it is new, and those go with their owner.
 */
public final class SubdocumentReplacement {
    private SubdocumentReplacement() {}

    /** A replacement at the same path or key is the same subdocument, unless it has another id or is a copy of another. */
    static void atPath(@Nullable Object old, @Nullable Object fresh) {
        if (old instanceof DocImpl before && fresh instanceof DocImpl after) {
            if (before.plan == after.plan && isSame(before, after)) {
                inherit(before, after);
            }
        } else if (old instanceof TrackedMap before
                && fresh instanceof TrackedMap after
                && holdsSubdocuments(after.node)) {
            among(new LinkedHashMap<>(before.entries), new LinkedHashMap<>(after.entries), false);
        } else if (old instanceof TrackedList before
                && fresh instanceof TrackedList after
                && holdsSubdocuments(after.node)) {
            amongElements(before.items, after.items);
        }
    }

    private static boolean isSame(DocImpl before, DocImpl after) {
        Object id = idOf(before);
        if (id != null && !after.hasGeneratedId()) {
            return id.equals(idOf(after));
        }
        DocImpl original = originalOf(after);
        return original == null
                || original.isSameAs(before)
                || PopulatedTargets.top(original) != PopulatedTargets.top(before);
    }

    private static @Nullable DocImpl originalOf(@Nullable Object value) {
        return value instanceof DocImpl doc && doc.original != null ? doc.original.get() : null;
    }

    static @Nullable Object givenIdOf(@Nullable Object value) {
        return value instanceof DocImpl doc && !(doc.isNew && doc.hasGeneratedId()) ? idOf(doc) : null;
    }

    private static boolean holdsSubdocuments(Node node) {
        return node.innermost() instanceof ObjectNode;
    }

    static void amongElements(List<@Nullable Object> old, List<@Nullable Object> fresh) {
        if (old.stream().noneMatch(Container.class::isInstance)) {
            return;
        }
        Map<Object, @Nullable Object> before = new LinkedHashMap<>();
        Map<Object, @Nullable Object> after = new LinkedHashMap<>();
        old.forEach(item -> before.put(before.size(), item));
        fresh.forEach(item -> after.put(after.size(), item));
        among(before, after, true);
    }

    /** Takes the members by position or key, and uses the maps up. */
    private static void among(Map<Object, @Nullable Object> old, Map<Object, @Nullable Object> fresh, boolean inArray) {
        reopenDoubts(old);
        pairCopies(old, fresh);
        List<Member> before = new ArrayList<>();
        List<Member> after = new ArrayList<>();
        old.forEach((place, value) -> before.add(memberOf(place, value)));
        fresh.forEach((place, value) -> after.add(memberOf(place, value)));
        int[] matches = inArray ? ElementMatcher.inArray(before, after) : ElementMatcher.inMap(before, after);
        for (int i = 0; i < matches.length; i++) {
            if (matches[i] >= 0) {
                Object replaced = old.remove(before.get(matches[i]).place());
                Object replacement = fresh.get(after.get(i).place());
                if (!inArray
                        || !(replaced instanceof DocImpl a
                                && replacement instanceof DocImpl b
                                && differInImmutables(a, b))) {
                    atPath(replaced, replacement);
                }
            }
        }
        List<DocImpl> unclaimed = old.values().stream()
                .flatMap(SubdocumentReplacement::subdocumentsOf)
                .toList();
        for (int i = 0; i < matches.length; i++) {
            if (matches[i] == ElementMatcher.UNKNOWN) {
                subdocumentsOf(fresh.get(after.get(i).place())).forEach(doc -> doc.possibleMatches = unclaimed);
            }
        }
    }

    private static Stream<DocImpl> subdocumentsOf(@Nullable Object value) {
        if (value instanceof DocImpl doc) {
            return Stream.of(doc);
        }
        Collection<?> members = value instanceof TrackedList list
                ? list.items
                : value instanceof TrackedMap map ? map.entries.values() : List.of();
        return members.stream().flatMap(SubdocumentReplacement::subdocumentsOf);
    }

    /** A second try at a replacement that was in doubt is matched with what the first one replaced. */
    private static void reopenDoubts(Map<Object, @Nullable Object> old) {
        Set<DocImpl> earlier = new LinkedHashSet<>();
        old.values().removeIf(value -> {
            List<DocImpl> possible = value instanceof DocImpl doc ? doc.possibleMatches : List.of();
            earlier.addAll(possible);
            return !possible.isEmpty();
        });
        earlier.forEach(doc -> old.put(new Object(), doc));
    }

    /** The copy of a member is that member, whatever it looks like. */
    private static void pairCopies(Map<Object, @Nullable Object> old, Map<Object, @Nullable Object> fresh) {
        IdentityHashMap<@Nullable Object, Object> places = new IdentityHashMap<>();
        old.forEach((place, value) -> places.put(value, place));
        fresh.values().removeIf(value -> {
            DocImpl original = originalOf(value);
            Object place = original == null ? null : places.remove(original);
            if (place != null) {
                atPath(old.remove(place), value);
            }
            return place != null;
        });
    }

    /** Where no id says that it is the same element, another immutable value says that it is not. */
    private static boolean differInImmutables(DocImpl before, DocImpl after) {
        return before.plan == after.plan
                && givenIdOf(after) == null
                && IntStream.range(0, after.values.length).anyMatch(slot -> givesAnother(before, after, slot));
    }

    /** Whether a replacement names another value for an immutable slot. */
    private static boolean givesAnother(DocImpl before, DocImpl after, int slot) {
        return before.isLocked(slot)
                && !(after.values[slot] instanceof NoValue)
                && !after.wasLeftOut(slot)
                && !Objects.equals(content(before.values[slot]), content(after.values[slot]));
    }

    private static void inherit(DocImpl before, DocImpl after) {
        int idSlot = after.plan.slotOf(Plan.ID);
        if (after.hasGeneratedId() && before.id() != null) {
            // As in Mongoose it is a new subdocument with a new id, unless that would lose something.
            if (!hasValuesToHandOn(before)) {
                return;
            }
            after.values[idSlot] = before.values[idSlot];
            after.generatedId = before.generatedId;
        }
        for (int slot = 0; slot < after.values.length; slot++) {
            Object old = before.values[slot];
            if (givesAnother(before, after, slot)) {
                before.refuseUnderThrow(slot);
            }
            if (before.isLocked(slot)
                    || ((isUnseen(old) || after.plan.spec.isTimestamp(after.plan.names[slot]))
                            && after.values[slot] == NoValue.ABSENT)) {
                after.values[slot] = old;
                after.adopt(old);
            } else {
                atPath(old, after.values[slot]);
            }
        }
        after.takePlaceOf(before);
        if (before.extras != null) {
            TrackedMap extras = after.openExtras();
            if (before.plan.spec.unknown != Blueprint.Unknown.KEEP) {
                before.extras.entries.forEach(extras.entries::putIfAbsent);
            }
        }
    }

    private static boolean hasValuesToHandOn(DocImpl doc) {
        return unmapped(doc) != null
                || IntStream.range(0, doc.values.length)
                        .anyMatch(slot -> doc.isLocked(slot) && !(doc.values[slot] instanceof NoValue));
    }

    /** Throws if a value holds a subdocument that may or may not be a stored one. {@code path} is the value's. */
    static void requireCertain(Node node, @Nullable Object value, String path, String holderPath) {
        if (value instanceof DocImpl doc && !doc.possibleMatches.isEmpty()) {
            throw ElementMatcher.refusal(holderPath);
        }
        Contents contents = value instanceof Container && holdsSubdocuments(node) ? Contents.of(node, value) : null;
        for (int i = 0; contents != null && i < contents.values().size(); i++) {
            requireCertain(contents.nodeAt(i), contents.values().get(i), Paths.join(path, contents.nameAt(i)), path);
        }
    }

    /** A subdocument whose id was changed in place is another one now, so its unmapped fields are removed. */
    public static void releaseRenamed(DocImpl top) {
        Container.objectsIn(top)
                .skip(1)
                .filter(SubdocumentReplacement::hasNewId)
                .flatMap(Container::objectsIn)
                .filter(part -> part.extras != null && part.plan.spec.unknown != Blueprint.Unknown.KEEP)
                .forEach(part -> part.openExtras().clear());
    }

    static boolean hasNewId(DocImpl doc) {
        for (String name : Member.ID_NAMES) {
            int slot = doc.plan.slotOf(name);
            Object stored = slot < 0 || doc.isNew ? null : doc.stored()[slot];
            if (stored != null && !(stored instanceof NoValue || stored instanceof DocImpl.Defaulted)) {
                return Changes.touches(doc, slot);
            }
        }
        return false;
    }

    /** Describes a value in a document, so that {@link ElementMatcher} can tell which is which. */
    static Member memberOf(Object place, @Nullable Object held) {
        Object value = Miscast.accepted(held);
        Map<String, @Nullable Object> fields = new HashMap<>();
        if (!(value instanceof Container container)) {
            return new Member(place, value, Object.class, fields, null);
        }
        if (value instanceof TrackedList list) {
            return Member.ofArray(
                    place, list.items.stream().map(item -> memberOf("", item)).toList(), unmapped(list));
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
    private static @Nullable Object content(@Nullable Object held) {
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
    private static @Nullable Object unmapped(@Nullable Object held) {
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
    private static boolean isUnseen(@Nullable Object held) {
        return held == NoValue.NOT_LOADED || (held instanceof Miscast bad && bad.stored() != null);
    }
}
