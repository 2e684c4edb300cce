package dev.urva.mongo.internal.filter;

import dev.urva.internal.path.StoredPaths;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.text.Display;
import dev.urva.mongo.internal.filter.AbsentFields.Gap;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Makes the expression of an {@code $expr} read what a load shows: the first of a field's names that has a value, or its default. */
record ExpressionForms(Plan plan) {
    private static final Set<String> COMPARISONS = Set.of("$eq", "$gt", "$gte", "$lt", "$lte");

    BsonValue of(BsonValue expression) {
        String path = pathIn(expression);
        if (path != null) {
            return valueAt(path);
        }
        if (!(expression instanceof BsonDocument fields) || fields.containsKey("$literal")) {
            return Bsons.mapElements(expression, this::of);
        }
        return Bsons.mapValues(fields, (name, part) -> needsNoDefault(name, part) ? part : of(part));
    }

    private static @Nullable String pathIn(BsonValue expression) {
        return expression instanceof BsonString text && text.getValue().matches("\\$[^$].*")
                ? text.getValue().substring(1)
                : null;
    }

    /** An index serves the comparison of a plain path with a constant. Absence is less than any. */
    private boolean needsNoDefault(String operator, BsonValue operands) {
        if (!COMPARISONS.contains(operator) || !(operands instanceof BsonArray pair) || pair.size() != 2) {
            return false;
        }
        String path = pathIn(pair.get(0));
        BsonValue constant = pair.get(1) instanceof BsonDocument wrapped ? wrapped.get("$literal") : pair.get(1);
        return path != null
                && plan.resolve(path).nodes().stream().noneMatch(FormerForms::lieIn)
                && !plan.resolve(path).hasOtherNames()
                && constant != null
                && !constant.isArray()
                && pathIn(pair.get(1)) == null
                && gapsOn(path).stream()
                        .allMatch(gap -> gap.rest().isEmpty()
                                && ConstantMatch.compare(Objects.requireNonNull(gap.loaded()), constant) != null
                                && !gap.isNull()
                                && gap.meetsAsLoaded(List.of(new BsonDocument(operator, constant)))
                                        == operator.startsWith("$lt"));
    }

    private List<Gap> gapsOn(String path) {
        return plan.isTyped() && plan.resolve(path).node() != null
                ? AbsentFields.on(plan, new Place("", "", path), false)
                : List.of();
    }

    private BsonValue valueAt(String path) {
        requireSingle(path);
        BsonValue value = stored(path);
        for (Gap gap : gapsOn(path)) {
            BsonValue loaded = Bsons.at(new BsonDocument("v", gap.loaded()), Paths.join("v", gap.rest()));
            String holder = gap.place().behind();
            BsonArray signs = Bsons.array(hasType(gap.field(), gap.isNull() ? "null" : "missing"));
            if (!holder.isEmpty()) {
                signs.add(hasType(holder, "object"));
            }
            if (!gap.subtypes().isEmpty()) {
                signs.add(Bsons.call(
                        "$in",
                        stored(Paths.join(holder, Objects.requireNonNull(gap.base().spec.discriminatorKey))),
                        Bsons.literal(
                                Bsons.map(gap.subtypes(), each -> new BsonString(each.spec.discriminatorValue)))));
            }
            value = loaded == null
                    ? value
                    : Bsons.call("$cond", new BsonDocument("$and", signs), Bsons.literal(loaded), value);
        }
        return value;
    }

    private BsonValue hasType(String path, String type) {
        return Bsons.call("$eq", new BsonDocument("$type", stored(path)), new BsonString(type));
    }

    private BsonValue stored(String path) {
        return StoredPaths.all(plan, path).stream()
                .<BsonValue>map(spelling -> new BsonString("$" + spelling))
                .reduce((first, next) -> Bsons.call("$ifNull", first, next))
                .orElseThrow();
    }

    /** An expression can choose between the names of one value, but not for each element, nor inside what it gets. */
    private void requireSingle(String path) {
        if (!plan.summary().hasFormerNames) {
            return;
        }
        boolean holdsFormer = plan.resolve(path).nodes().stream()
                .anyMatch(node -> Nodes.reachable(node).stream()
                        .anyMatch(each ->
                                Nodes.hasFormerValues(each) || (each != node && !each.declared.formerNames.isEmpty())));
        boolean inArray = Paths.holdersOf(path).stream()
                .anyMatch(holder -> plan.resolve(holder).node() instanceof ArrayNode);
        if (holdsFormer || (inArray && !StoredPaths.former(plan, path).isEmpty())) {
            throw FormerForms.cannotAllowFor("An expression on path `" + Display.line(path) + "`");
        }
    }
}
