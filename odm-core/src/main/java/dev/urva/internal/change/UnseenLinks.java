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
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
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
 */
public record UnseenLinks(Set<Link.Address> unseen) {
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
        boolean isEmpty = after == null || after.isNull();
        if (node instanceof ArrayNode array && before instanceof BsonArray old) {
            if (array.element() instanceof ScalarNode) {
                BsonArray all =
                        references(array.element(), old, after instanceof BsonArray held ? held : new BsonArray());
                return all.isEmpty() ? after : all;
            }
            return after instanceof BsonArray fresh ? elements(array.element(), old, fresh, path) : after;
        }
        if (before instanceof BsonDocument old && after instanceof BsonDocument fresh) {
            if (node instanceof MapNode map) {
                fresh.replaceAll((key, entry) ->
                        requireNonNull(value(map.entry(), old.get(key, BsonNull.VALUE), entry, Paths.join(path, key))));
            } else if (node instanceof ObjectNode object
                    && (Member.idOf(old) == null || Objects.equals(Member.idOf(old), Member.idOf(fresh)))) {
                return fields(object.plan(), old, fresh, path);
            }
        }
        return isEmpty && isUnseen(node, before) ? before : after;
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
                    : after.get(name);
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

    /** An element's unseen references stay with it, as the fields that its class lacks do. */
    private BsonArray elements(Node element, BsonArray before, BsonArray after, String path) {
        BsonArray loaded = Bsons.map(before, each -> shown(element, each));
        List<Member> olds = new ArrayList<>();
        for (Member seen : DocumentMerger.members(element, null, loaded)) {
            BsonValue whole = before.get(olds.size());
            BsonValue withUnseen = whole.equals(loaded.get(olds.size())) ? null : whole;
            olds.add(new Member(seen.place(), seen.id(), seen.kind(), seen.fields(), withUnseen));
        }
        if (olds.stream().allMatch(old -> old.unmapped() == null)) {
            return after;
        }
        // Elements that a load shows as equal are told apart by their places, as long as none has changed.
        int[] origins = after.equals(loaded)
                ? IntStream.range(0, after.size()).toArray()
                : ElementMatcher.inArray(olds, DocumentMerger.members(element, null, after));
        for (int i = 0; i < origins.length; i++) {
            if (origins[i] == ElementMatcher.UNKNOWN) {
                throw new StrictModeException(
                        path,
                        "has elements that refer to hidden or deleted documents, and it is not clear which element is which; give them ids, or make the edit in smaller steps");
            }
            if (origins[i] >= 0) {
                after.set(i, requireNonNull(value(element, before.get(origins[i]), after.get(i), path + "." + i)));
            }
        }
        return after;
    }

    /** Returns a value as a load showed it. */
    private BsonValue shown(Node node, BsonValue stored) {
        if (node instanceof ArrayNode array && stored instanceof BsonArray elements) {
            return new BsonArray(elements.stream()
                    .filter(each -> !isUnseen(array.element(), each))
                    .map(each -> shown(array.element(), each))
                    .toList());
        }
        if (node instanceof MapNode map && stored instanceof BsonDocument entries) {
            return Bsons.mapValues(entries, (key, entry) -> shown(map.entry(), entry));
        }
        if (node instanceof ObjectNode object && stored instanceof BsonDocument fields) {
            BsonDocument result = fields.clone();
            object.plan()
                    .variantOf(fields)
                    .spec
                    .paths
                    .forEach((name, child) -> result.computeIfPresent(
                            name, (unused, each) -> isUnseen(child, each) ? null : shown(child, each)));
            return result;
        }
        return isUnseen(node, stored) ? BsonNull.VALUE : stored;
    }
}
