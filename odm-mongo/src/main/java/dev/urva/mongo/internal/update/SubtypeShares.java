package dev.urva.mongo.internal.update;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.path.SubtypeBranch;
import dev.urva.internal.path.SubtypeChoices;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.scope.ModelScope;
import dev.urva.mongo.internal.write.Effect;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.jspecify.annotations.Nullable;

/**
 * Shares an update of a base model out among its subtypes, so that each gets the paths that it has, by its own types.
 *
 * @param update has stored names
 * @param seeds for an upsert, the paths that its insert takes from the filter
 */
record SubtypeShares(Plan base, BsonDocument update, Set<String> seeds) {
    /** Returns each subtype's share. {@code inserted} is the one that an upsert inserts. */
    Map<Plan, BsonDocument> shares(@Nullable Plan inserted) {
        Map<Plan, BsonDocument> shares = new LinkedHashMap<>();
        for (Plan subtype : SubtypeBranch.plansOf(base)) {
            BsonDocument share = new BsonDocument();
            Predicate<Effect> isOwn = effect -> pathsOf(effect).allMatch(path -> belongsTo(subtype, path));
            (inserted == null ? Effect.of(update).stream() : changes())
                    .filter(isOwn)
                    .forEach(effect -> Bsons.open(share, effect.operator()).put(effect.path(), effect.operand()));
            if (subtype == inserted && subtype.spec.discriminatorValue != null) {
                Bsons.open(share, Effect.SET_ON_INSERT).putAll(ModelScope.ofSubtype(subtype));
            }
            if (changes().findAny().isEmpty() || changes().anyMatch(isOwn)) {
                shares.put(subtype, share);
            }
        }
        return shares;
    }

    /** Returns the first path that only some subtypes have, or that they cast differently; null if one update serves them all. */
    @Nullable
    String firstFork() {
        // The caster says what is wrong with an operator that names no path.
        if (update.entrySet().stream()
                .anyMatch(each ->
                        each.getKey().startsWith("$") && !each.getValue().isDocument())) {
            return null;
        }
        return paths().filter(this::differs).findFirst().orElse(null);
    }

    private Stream<String> paths() {
        return Stream.concat(Effect.of(update).stream().flatMap(SubtypeShares::pathsOf), seeds.stream());
    }

    private static Stream<String> pathsOf(Effect effect) {
        return effect.operator().equals("$rename") && effect.operand() instanceof BsonString target
                ? Stream.of(effect.path(), target.getValue())
                : Stream.of(effect.path());
    }

    private Stream<Effect> changes() {
        return Effect.of(update).stream().filter(effect -> !effect.path().equals(base.spec.discriminatorKey));
    }

    private boolean differs(String path) {
        List<SubtypeBranch> forks = SubtypeChoices.NONE.branchesIn(base, path);
        if (forks.isEmpty() || !forks.get(0).holder().isEmpty()) {
            return false;
        }
        SubtypeBranch fork = forks.get(0);
        return fork.owners().size() < fork.candidates().size()
                || !Nodes.castAlike(base.resolve(fork.field()).nodes());
    }

    /** A path that no subtype has is for each one's strict mode to judge. */
    private boolean belongsTo(Plan subtype, String path) {
        return (subtype == base
                        ? base.slotOf(Paths.split(path)[0]) >= 0
                        : subtype.resolve(path).node() != null)
                || base.resolve(path).node() == null;
    }

    /** Returns the subtype that an upsert inserts: the one that the update names, or else the only one with all of its paths. */
    Plan inserted(BsonDocument filter) {
        List<Plan> whole = SubtypeBranch.plansOf(base).stream()
                .filter(subtype -> paths().allMatch(path -> belongsTo(subtype, path)))
                .toList();
        Plan chosen = Effect.of(update).stream()
                .filter(effect -> effect.path().equals(base.spec.discriminatorKey))
                .findFirst()
                .map(effect -> base.variantFor(Bsons.plain(effect.operand())))
                .orElseGet(() -> whole.size() == 1 ? whole.get(0) : base.unnamedVariant());
        // A filter that speaks of the key without naming one subtype may rule the chosen one out.
        if (!whole.contains(chosen)
                || Clauses.pathsIn(filter).anyMatch(path -> path.equals(base.spec.discriminatorKey))) {
            String path = requireNonNull(firstFork());
            throw SubtypeChoices.NONE.branchesIn(base, path).get(0).refusal(path);
        }
        return chosen;
    }
}
