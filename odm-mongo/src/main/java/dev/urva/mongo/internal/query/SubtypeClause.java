package dev.urva.mongo.internal.query;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.path.SubtypeBranch;
import dev.urva.internal.path.SubtypeChoices;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.filter.SubtypeConditions;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonValue;

/**
 * One clause of a filter, on a path that subtypes cast differently. It becomes a choice among them, each with its own cast.
 *
 * @param key the clause's own, which is the end of {@code path}
 */
record SubtypeClause(Plan plan, SubtypeChoices choices, FilterCaster caster, String key, String path) {
    /** {@code siblings} is the filter that the clause is in. */
    BsonDocument cast(BsonValue condition, BsonDocument siblings) {
        SubtypeBranch branch = choices.branchesIn(plan, path).get(0);
        List<String> segments = List.of(Paths.split(path));
        List<String> own = List.of(Paths.split(key));
        int start = segments.size() - own.size();
        for (int end = branch.depth(); end > start; end--) {
            String array = String.join(".", segments.subList(0, end));
            if (Paths.index(segments.get(end)) < 0
                    && choices.resolve(plan, array).node() instanceof ArrayNode) {
                return inElements(String.join(".", own.subList(0, end - start)), condition);
            }
        }
        String holder = branch.depth() < start ? null : String.join(".", own.subList(0, branch.depth() - start));
        Plan named = holder == null
                ? null
                : SubtypeConditions.named(branch.base(), siblings, Paths.join(holder, branch.key()));
        if (named != null) {
            return caster.under(choices.with(branch, List.of(named))).clause(key, path, condition);
        }
        Map<BsonDocument, List<Plan>> casts = castByEach(branch, condition);
        if (casts.size() == 1) {
            return casts.keySet().iterator().next();
        }
        if (holder == null) {
            throw branch.refusal(path);
        }
        // A subtype that lacks the path is asked in the words that were given.
        BsonDocument given = new BsonDocument(key, condition);
        branch.candidates().stream()
                .filter(each -> !branch.owners().contains(each))
                .forEach(each -> casts.computeIfAbsent(given, unused -> new ArrayList<>())
                        .add(each));
        return new BsonDocument(
                "$or",
                Bsons.map(
                        casts.entrySet(),
                        each -> Clauses.both(
                                SubtypeConditions.of(holder, branch.base(), each.getValue()), each.getKey())));
    }

    /** A value that a subtype cannot hold stays as it is, and so matches none of its objects. It is an error if none can hold it. */
    private Map<BsonDocument, List<Plan>> castByEach(SubtypeBranch branch, BsonValue condition) {
        Map<BsonDocument, List<Plan>> casts = new LinkedHashMap<>();
        boolean fitsAny = false;
        for (Plan owner : branch.owners()) {
            FilterCaster trial =
                    caster.under(choices.with(branch, List.of(owner))).lenient();
            casts.computeIfAbsent(trial.clause(key, path, condition), unused -> new ArrayList<>())
                    .add(owner);
            fitsAny |= !trial.hasMissed();
        }
        return fitsAny
                ? casts
                : Map.of(
                        caster.under(choices.with(branch, branch.owners().subList(0, 1)))
                                .clause(key, path, condition),
                        branch.owners());
    }

    /** The subtype and the value must be those of one element, though each operator may be met by another. */
    private BsonDocument inElements(String arrayKey, BsonValue condition) {
        String field = key.substring(arrayKey.length() + 1);
        BsonDocument whole = caster.clause(field, path, condition);
        if (whole.size() == 1 && whole.containsKey(field)) {
            return new BsonDocument(key, whole.get(field));
        }
        return Clauses.split(condition).stream()
                .map(operator -> {
                    String name = operator.getFirstKey();
                    BsonValue operand = requireNonNull(operator.get(name));
                    if (name.equals("$all") && operand instanceof BsonArray parts && !parts.isEmpty()) {
                        return new BsonDocument("$and", Bsons.map(parts, part -> inElements(arrayKey, part)));
                    }
                    BsonValue negated = Clauses.negatedBy(name, operand);
                    if (negated != null) {
                        return Bsons.call("$nor", inElements(arrayKey, negated));
                    }
                    BsonDocument one = caster.clause(field, path, operator);
                    return one.size() == 1 && one.containsKey(field)
                            ? new BsonDocument(key, one.get(field))
                            : new BsonDocument(arrayKey, new BsonDocument("$elemMatch", one));
                })
                .reduce(new BsonDocument(), Clauses::both);
    }
}
