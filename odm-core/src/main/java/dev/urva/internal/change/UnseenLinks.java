package dev.urva.internal.change;

import static java.util.Objects.requireNonNull;

import dev.urva.error.StrictModeException;
import dev.urva.internal.identity.ElementMatcher;
import dev.urva.internal.identity.Member;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Link;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Bsons;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/**
 * Puts back the references that a load left out, as their targets were hidden or gone. The caller never had them, and so has not
 * removed them.
 *
 * @param origins by path, the earlier form of each object that is known as an instance, or BSON null if it is known to be new
 * @param removed the paths whose references are not to come back
 * @param isUnedited whether the elements of lists are known to be in their places
 */
public record UnseenLinks(
        Set<Link.Address> unseen, Map<String, BsonValue> origins, Set<String> removed, boolean isUnedited) {
    /** Both documents are as the class writes them: {@code before} with all stored references, and {@code after} as the caller holds it. */
    public RawBsonDocument restored(Plan plan, RawBsonDocument before, RawBsonDocument after) {
        return unseen.isEmpty() ? after : Bsons.raw(fields(plan, Bsons.tree(before), Bsons.tree(after), ""));
    }

    private boolean isUnseen(Node node, BsonValue stored) {
        return node instanceof ScalarNode scalar
                && scalar.type() instanceof Link link
                && !stored.isNull()
                && unseen.contains(link.addressOf(stored));
    }

    /** Null stands for an absent value. */
    private @Nullable BsonValue value(Node node, BsonValue before, @Nullable BsonValue after, String path) {
        if (removed.contains(path)) {
            return after;
        }
        if (node instanceof ArrayNode array) {
            BsonArray old = before instanceof BsonArray stored ? stored : new BsonArray();
            if (array.element() instanceof ScalarNode) {
                BsonArray all =
                        references(array.element(), old, after instanceof BsonArray held ? held : new BsonArray());
                return all.isEmpty() ? after : all;
            }
            return after instanceof BsonArray fresh ? elements(array, old, fresh, path) : after;
        }
        if (after instanceof BsonDocument fresh) {
            BsonDocument old = before instanceof BsonDocument stored ? stored : new BsonDocument();
            if (node instanceof MapNode map) {
                fresh.replaceAll((key, entry) ->
                        requireNonNull(value(map.entry(), old.get(key, BsonNull.VALUE), entry, Paths.join(path, key))));
            } else if (node instanceof ObjectNode object) {
                boolean isSame = Member.idOf(old) == null || Objects.equals(Member.idOf(old), Member.idOf(fresh));
                BsonDocument origin =
                        origins.get(path) instanceof BsonDocument known ? known : isSame ? old : new BsonDocument();
                return fields(object.plan(), origin, fresh, path);
            }
        }
        return (after == null || after.isNull()) && isUnseen(node, before) ? before : after;
    }

    /** The result has the class's order. */
    private BsonDocument fields(Plan base, BsonDocument before, BsonDocument after, String path) {
        Plan plan = base.variantOf(after);
        Plan earlier = base.variantOf(before);
        BsonDocument result = new BsonDocument();
        plan.spec.paths.forEach((name, node) -> {
            Node was = earlier.spec.paths.get(name);
            BsonValue kept = was != null && before.containsKey(name)
                    ? value(was, before.get(name), after.get(name), Paths.join(path, name))
                    : value(node, BsonNull.VALUE, after.get(name), Paths.join(path, name));
            if (kept != null) {
                result.put(name, kept);
            }
        });
        after.forEach(result::putIfAbsent);
        return result;
    }

    /** An unseen reference goes back after the nearest earlier element that is still there. */
    private BsonArray references(Node element, BsonArray before, BsonArray after) {
        Set<BsonValue> held = new HashSet<>(after);
        BsonArray result = new BsonArray();
        Map<BsonValue, List<BsonValue>> followers = new HashMap<>();
        List<BsonValue> place = result;
        for (BsonValue each : before) {
            if (held.contains(each)) {
                place = followers.computeIfAbsent(each, unused -> new ArrayList<>());
            } else if (isUnseen(element, each)) {
                place.add(each);
            }
        }
        for (BsonValue each : after) {
            result.add(each);
            result.addAll(Objects.requireNonNullElse(followers.remove(each), List.of()));
        }
        return result;
    }

    /** An element is known as an instance, by its id, or by equal content. Likeness is not enough to hand a reference on. */
    private BsonArray elements(ArrayNode array, BsonArray before, BsonArray after, String path) {
        Node element = array.element();
        List<Integer> open = new ArrayList<>();
        Map<Object, Integer> known = new HashMap<>();
        for (int i = 0; i < after.size(); i++) {
            if (origins.get(path + "." + i) instanceof BsonDocument origin) {
                known.merge(markOf(element, origin), 1, Integer::sum);
            } else {
                open.add(i);
            }
        }
        List<BsonValue> olds = new ArrayList<>(before);
        olds.removeIf(old -> known.merge(markOf(element, old), -1, Integer::sum) >= 0);
        int[] matches = matches(array, olds, Bsons.map(open, after::get));
        List<BsonValue> sources = new ArrayList<>(Collections.nCopies(after.size(), BsonNull.VALUE));
        for (int i = 0; i < matches.length; i++) {
            if (matches[i] >= 0) {
                sources.set(open.get(i), olds.set(matches[i], BsonNull.VALUE));
            }
        }
        olds.removeIf(old -> leftOutOf(element, old).isEmpty());
        BsonArray result = new BsonArray();
        for (int i = 0; i < after.size(); i++) {
            String at = path + "." + i;
            BsonValue fresh = after.get(i);
            BsonValue restored = requireNonNull(value(element, sources.get(i), Bsons.copy(fresh), at));
            if (sources.get(i).isNull()
                    && !fresh.isNull()
                    && !origins.containsKey(at)
                    && olds.stream().anyMatch(old -> !restored.equals(value(element, old, Bsons.copy(fresh), at)))) {
                throw new StrictModeException(
                        path,
                        "has an element that refers to a hidden or deleted document, and it is not clear whether that was edited or removed; give the elements ids, use updateOne, or remove it in a save of its own");
            }
            result.add(restored);
        }
        return result;
    }

    /** Returns for each element the position of the old one that it certainly is, or a negative number. */
    private int[] matches(ArrayNode array, List<BsonValue> olds, BsonArray freshes) {
        Node element = array.element();
        BsonArray loaded = Bsons.map(olds, each -> shown(element, each, new ArrayList<>()));
        // Elements that a load shows as equal are told apart by their places, as long as none has changed.
        if (freshes.equals(loaded)
                || (isUnedited && olds.size() == freshes.size() && !Set.class.isAssignableFrom(array.valueType()))) {
            return IntStream.range(0, olds.size()).toArray();
        }
        List<Member> members = new ArrayList<>();
        for (Member seen : DocumentMerger.members(element, null, loaded)) {
            members.add(new Member(seen.place(), seen.id(), seen.kind(), seen.fields(), olds.get(members.size())));
        }
        int[] matches = ElementMatcher.inArray(members, DocumentMerger.members(element, null, freshes));
        for (int i = 0; i < matches.length; i++) {
            BsonValue seen = matches[i] < 0 ? null : loaded.get(matches[i]);
            if (seen != null && Member.idOf(seen) == null && !seen.equals(freshes.get(i))) {
                matches[i] = ElementMatcher.UNKNOWN;
            }
        }
        return matches;
    }

    /** An element that has unseen references is marked by those, as no edit changes them. */
    private Object markOf(Node element, BsonValue stored) {
        List<BsonValue> leftOut = leftOutOf(element, stored);
        return leftOut.isEmpty() ? stored : leftOut;
    }

    private List<BsonValue> leftOutOf(Node node, BsonValue stored) {
        List<BsonValue> leftOut = new ArrayList<>();
        shown(node, stored, leftOut);
        return leftOut;
    }

    /** Returns a value as a load showed it, and lists the references that it left out. */
    private BsonValue shown(Node node, BsonValue stored, List<BsonValue> leftOut) {
        BiPredicate<Node, BsonValue> omits = (inner, each) -> isUnseen(inner, each) && leftOut.add(each);
        if (node instanceof ArrayNode array && stored instanceof BsonArray elements) {
            return new BsonArray(elements.stream()
                    .filter(each -> !omits.test(array.element(), each))
                    .map(each -> shown(array.element(), each, leftOut))
                    .toList());
        }
        if (node instanceof MapNode map && stored instanceof BsonDocument entries) {
            return Bsons.mapValues(entries, (key, entry) -> shown(map.entry(), entry, leftOut));
        }
        if (node instanceof ObjectNode object && stored instanceof BsonDocument fields) {
            BsonDocument result = fields.clone();
            object.plan()
                    .variantOf(fields)
                    .spec
                    .paths
                    .forEach((name, child) -> result.computeIfPresent(
                            name, (unused, each) -> omits.test(child, each) ? null : shown(child, each, leftOut)));
            return result;
        }
        return omits.test(node, stored) ? BsonNull.VALUE : stored;
    }
}
