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
import java.util.function.Function;
import java.util.stream.IntStream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * A write that replaces a value which may hold immutable ones.
 *
 * @param path as the update spells it; empty for the whole document
 * @param given what is put there; null for nothing
 * @param source for a {@code $rename}, the path whose value is put there instead
 */
public record Overwrite(
        Plan plan,
        String path,
        @Nullable BsonValue given,
        @Nullable String source) {
    public static Overwrite at(Plan plan, String path, @Nullable BsonValue given) {
        return new Overwrite(plan, path, given, null);
    }

    public static Overwrite byPipeline(Plan plan) {
        return at(plan, "", null);
    }

    /** Lists those of an update. */
    public static List<Overwrite> of(Plan plan, BsonDocument update) {
        if (!plan.summary().hasImmutables) {
            return List.of();
        }
        List<Overwrite> found = new ArrayList<>();
        for (Effect effect : Effect.of(update)) {
            switch (effect.operator()) {
                case "$set", "$min", "$max" -> found.add(at(plan, effect.path(), effect.operand()));
                case "$unset" -> found.add(at(plan, effect.path(), null));
                case "$rename" -> {
                    found.add(at(plan, effect.path(), null));
                    found.add(new Overwrite(plan, effect.operand().asString().getValue(), null, effect.path()));
                }
                default -> {}
            }
        }
        found.removeIf(each -> !each.isAtStake());
        return found;
    }

    public boolean isAtStake() {
        UpdatePath updatePath = UpdatePath.of(plan, path);
        return updatePath.end().nodes().stream()
                .anyMatch(node -> isAtStake(node, updatePath.holder().nodes(), given == null && source == null));
    }

    /** Elements and entries may go with their immutable values. */
    static boolean isAtStake(Node node, List<Node> holders, boolean removes) {
        return Immutables.lieIn(node) && !(removes && (!(node instanceof ObjectNode) || isCollection(holders)));
    }

    private static boolean isCollection(List<Node> holders) {
        return holders.stream().noneMatch(ObjectNode.class::isInstance);
    }

    /** Throws if the write has changed an immutable value. */
    public void requireKept(BsonDocument before, BsonDocument after) {
        refuse(
                path.isEmpty()
                        ? Immutables.changed(plan.root(), "", before, after)
                        : changed(Paths.split(path), 0, "", before, at -> Bsons.at(after, at), false));
    }

    /** Throws if what the write would put there has another. */
    public void requireKept(BsonDocument before) {
        BsonValue fresh = source == null ? given : Bsons.at(before, source);
        if (source == null || fresh != null) {
            refuse(changed(Paths.split(path), 0, "", before, at -> fresh, true));
        }
    }

    private static void refuse(@Nullable String changed) {
        if (changed != null) {
            throw Immutables.refusal(changed);
        }
    }

    /** Follows the path through the stored value {@code old} at {@code at}. An element that is set by its position is the same one. */
    private @Nullable String changed(
            String[] segments,
            int next,
            String at,
            @Nullable BsonValue old,
            Function<String, @Nullable BsonValue> fresh,
            boolean ahead) {
        if (next == segments.length) {
            return changedAt(at, old, fresh.apply(at));
        }
        String segment = segments[next];
        if (!Paths.isPositional(segment) || !(old instanceof BsonArray elements)) {
            return changed(segments, next + 1, Paths.join(at, segment), Bsons.child(old, segment), fresh, ahead);
        }
        List<String> found = IntStream.range(0, elements.size())
                .mapToObj(i -> changed(segments, next + 1, at + "." + i, elements.get(i), fresh, ahead))
                .filter(Objects::nonNull)
                .toList();
        // Beforehand, it is not known which elements a filter will choose.
        boolean inDoubt = ahead && !segment.equals("$[]") && found.size() < elements.size();
        return found.isEmpty() || inDoubt ? null : found.get(0);
    }

    private @Nullable String changedAt(String at, @Nullable BsonValue old, @Nullable BsonValue fresh) {
        UpdatePath updatePath = UpdatePath.of(plan, path);
        boolean isMember = isCollection(updatePath.holder().nodes());
        return updatePath.end().nodes().stream()
                .map(node ->
                        isMember ? Immutables.inMember(node, at, old, fresh) : Immutables.changed(node, at, old, fresh))
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }
}
