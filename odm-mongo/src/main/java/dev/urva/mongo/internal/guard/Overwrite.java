package dev.urva.mongo.internal.guard;

import dev.urva.internal.change.Immutables;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.write.Effect;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * A place at which a write replaces a value that may hold immutable ones.
 *
 * @param path as the update spells it; empty for the whole document
 */
public record Overwrite(Plan plan, String path) {
    /** Lists those of an update. */
    public static List<Overwrite> of(Plan plan, BsonDocument update) {
        if (!plan.summary().hasImmutables) {
            return List.of();
        }
        List<Overwrite> found = new ArrayList<>();
        for (Effect effect : Effect.of(update)) {
            if (Set.of("$set", "$min", "$max", "$unset", "$rename").contains(effect.operator())) {
                found.addAll(at(plan, effect.path(), !effect.creates()));
            }
            if (effect.operator().equals("$rename")) {
                found.addAll(at(plan, effect.operand().asString().getValue(), false));
            }
        }
        return found;
    }

    /** Returns the one at a path that is set or removed, if immutable values are at stake there. */
    public static List<Overwrite> at(Plan plan, String path, boolean removes) {
        UpdatePath way = UpdatePath.of(plan, path);
        return way.end().nodes().stream()
                        .anyMatch(node -> isAtStake(node, way.holder().nodes(), removes))
                ? List.of(new Overwrite(plan, path))
                : List.of();
    }

    /** Elements and entries may go with their immutable values. */
    static boolean isAtStake(Node node, List<Node> holders, boolean removes) {
        return Immutables.lieIn(node) && !(removes && (!(node instanceof ObjectNode) || isCollection(holders)));
    }

    private static boolean isCollection(List<Node> holders) {
        return holders.stream().noneMatch(ObjectNode.class::isInstance);
    }

    /** Returns the path of an immutable value that the write has changed, or null. */
    public @Nullable String changed(BsonDocument before, BsonDocument after) {
        return path.isEmpty()
                ? Immutables.changed(plan.root(), "", before, after)
                : changed(Paths.split(path), 0, "", before, after);
    }

    /** Follows the path through the stored value {@code old} at {@code at}. An element that is set by its position is the same one. */
    private @Nullable String changed(
            String[] segments, int next, String at, @Nullable BsonValue old, BsonDocument after) {
        Stream<@Nullable String> changes;
        if (next == segments.length) {
            UpdatePath way = UpdatePath.of(plan, path);
            BsonValue fresh = Bsons.at(after, at);
            changes = way.end().nodes().stream()
                    .map(node -> isCollection(way.holder().nodes())
                            ? Immutables.inMember(node, at, old, fresh)
                            : Immutables.changed(node, at, old, fresh));
        } else if (Paths.isPositional(segments[next]) && old instanceof BsonArray elements) {
            changes = IntStream.range(0, elements.size())
                    .mapToObj(i -> changed(segments, next + 1, at + "." + i, elements.get(i), after));
        } else {
            return changed(segments, next + 1, Paths.join(at, segments[next]), Bsons.child(old, segments[next]), after);
        }
        return changes.filter(Objects::nonNull).findFirst().orElse(null);
    }
}
