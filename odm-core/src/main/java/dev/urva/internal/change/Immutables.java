package dev.urva.internal.change;

import dev.urva.error.StrictModeException;
import dev.urva.internal.identity.ElementMatcher;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * Finds an immutable value that differs between two stored forms. A path or a map's key names what it holds; elements are
 * told apart as a save tells them. An element or entry may go with its immutable values, and an absent one may be given.
 */
public final class Immutables {
    private Immutables() {}

    /** Whether a value of the node can hold immutable ones. */
    public static boolean lieIn(Node node) {
        Node inner = node.member();
        if (inner != null) {
            return inner.declared.immutable || lieIn(inner);
        }
        return node instanceof ObjectNode object && object.plan().summary().hasImmutables;
    }

    /** Whether a save of the plan's values has any to keep. */
    public static boolean lieIn(Plan plan) {
        return plan.summary().hasImmutables || plan.spec.createdAt != null;
    }

    /** Throws for the path that {@link #changed} has found, if any. */
    public static void refuse(@Nullable String changed) {
        if (changed != null) {
            throw new StrictModeException(changed, "is immutable");
        }
    }

    /** Returns the path of the first one that was changed or removed, or null. Null also stands for an absent value. */
    public static @Nullable String changed(
            Node node, String path, @Nullable BsonValue before, @Nullable BsonValue after) {
        if (before == null || before.isNull() || before.equals(after)) {
            return null;
        }
        if (node.declared.immutable) {
            return isSame(node, before, after) ? null : path;
        }
        if (!path.isEmpty() && !lieIn(node)) {
            return null;
        }
        if (node instanceof ObjectNode object && before instanceof BsonDocument old) {
            return inFields(
                    object.plan().variantOf(old),
                    path,
                    old,
                    after instanceof BsonDocument fresh ? fresh : new BsonDocument());
        }
        if (node instanceof MapNode map && before instanceof BsonDocument old && after instanceof BsonDocument fresh) {
            return first(old.keySet().stream()
                    .map(key -> inMember(map.entry(), Paths.join(path, key), old.get(key), fresh.get(key))));
        }
        return node instanceof ArrayNode array && before instanceof BsonArray old && after instanceof BsonArray fresh
                ? inElements(array.element(), path, old, fresh)
                : null;
    }

    /** The same for an element or entry, which may go. */
    public static @Nullable String inMember(
            Node node, String path, @Nullable BsonValue before, @Nullable BsonValue after) {
        return after == null || after.isNull() ? null : changed(node, path, before, after);
    }

    private static @Nullable String inFields(Plan plan, String path, BsonDocument before, BsonDocument after) {
        return first(plan.spec.paths.entrySet().stream()
                .filter(field -> !plan.spec.isBookkeeping(field.getKey())
                        || (path.isEmpty() && field.getKey().equals(plan.spec.createdAt)))
                .map(field -> changed(
                        field.getValue(),
                        Paths.join(path, field.getKey()),
                        before.get(plan.nameIn(before, plan.slotOf(field.getKey()))),
                        after.get(plan.nameIn(after, plan.slotOf(field.getKey()))))));
    }

    private static @Nullable String inElements(Node element, String path, BsonArray before, BsonArray after) {
        int[] origins = ElementMatcher.inArray(
                DocumentMerger.members(element, null, before), DocumentMerger.members(element, null, after));
        return first(IntStream.range(0, origins.length)
                .filter(i -> origins[i] >= 0)
                .mapToObj(i -> inMember(element, path + "." + i, before.get(origins[i]), after.get(i))));
    }

    /** Another stored form of the same value is no change. */
    private static boolean isSame(Node node, BsonValue before, @Nullable BsonValue after) {
        BsonValue read = DocumentMerger.roundTrip(node, before);
        return after != null && read != null && read.equals(DocumentMerger.roundTrip(node, after));
    }

    private static @Nullable String first(Stream<@Nullable String> paths) {
        return paths.filter(Objects::nonNull).findFirst().orElse(null);
    }
}
