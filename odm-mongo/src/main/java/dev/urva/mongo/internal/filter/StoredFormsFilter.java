package dev.urva.mongo.internal.filter;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.path.StoredPaths;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.track.Selection;
import dev.urva.mongo.internal.filter.AbsentFields.Gap;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * Makes a cast filter find what a load shows: values under former or foreign names, in older forms and in their true order, the
 * defaults of a class, and objects by value. A condition that needs none of that stays as it is.
 *
 * @param renewed the top-level fields that are known to hold no former names
 * @param positional the arrays in which the operator {@code $} needs a position, and which are known to be stored
 * @param seesDefaults whether an absent field counts as its default, and a null as absent
 * @param usesIndexes whether the server may look for matches in an index
 * @param takesSchema whether the server allows a {@code $jsonSchema} here
 */
public record StoredFormsFilter(
        Plan plan,
        Set<String> renewed,
        Set<String> positional,
        boolean seesDefaults,
        boolean usesIndexes,
        boolean takesSchema) {
    public StoredFormsFilter(Plan plan) {
        this(plan, Set.of(), Set.of());
    }

    public StoredFormsFilter(Plan plan, Set<String> renewed, Set<String> positional) {
        this(plan, renewed, positional, plan.isTyped(), true, true);
    }

    /** For array filters, and the conditions of {@code $pull}. */
    public static StoredFormsFilter inUpdate(Plan plan) {
        return new StoredFormsFilter(plan, Set.of(), Set.of(), plan.isTyped(), false, false);
    }

    private StoredFormsFilter withoutIndexes() {
        return new StoredFormsFilter(plan, renewed, positional, seesDefaults, false, takesSchema);
    }

    private WholeValues wholeValues() {
        return new WholeValues(new StoredFormsFilter(plan, renewed, positional, true, false, takesSchema));
    }

    public BsonDocument filter(BsonDocument filter) {
        // Most writes name no more than an id, which has one form unless it is text or an object.
        boolean isById = filter.size() == 1
                && (filter.isObjectId(Plan.ID) || filter.isNumber(Plan.ID))
                && plan.resolve(Plan.ID).node() instanceof ScalarNode id
                && id.type() instanceof Basic
                && !id.mayHoldObjectId();
        return filter.isEmpty() || isById ? filter : filter(filter, "", "");
    }

    /** For an array filter, whose keys begin with a name that stands for the element at a path. */
    public BsonDocument filter(BsonDocument filter, String element, String name) {
        List<BsonDocument> parts = new ArrayList<>();
        // The bounds of a range are taken together, so that an index still gets both.
        Map<String, List<BsonDocument>> byPath = new LinkedHashMap<>();
        boolean isChanged = false;
        for (BsonDocument clause : Clauses.of(filter).toList()) {
            String key = clause.getFirstKey();
            BsonValue condition = requireNonNull(clause.get(key));
            if (key.startsWith("$")) {
                parts.add(logical(key, condition, element, name));
                isChanged |= !parts.get(parts.size() - 1).equals(clause);
            } else {
                byPath.computeIfAbsent(key, unused -> new ArrayList<>()).addAll(Clauses.split(condition));
            }
        }
        for (Map.Entry<String, List<BsonDocument>> each : byPath.entrySet()) {
            String key = each.getKey();
            String ahead = key.substring(Math.min(key.length(), name.isEmpty() ? 0 : name.length() + 1));
            BsonDocument changed = changed(new Place(element, name, ahead), each.getValue());
            parts.add(changed != null ? changed : asGiven(key, each.getValue()));
            isChanged |= changed != null;
        }
        return isChanged ? Clauses.all(parts.stream()) : filter;
    }

    private BsonDocument logical(String operator, BsonValue operand, String element, String name) {
        if (operator.equals("$expr")) {
            return new BsonDocument(operator, new ExpressionForms(plan).of(operand));
        }
        if (operator.equals("$jsonSchema") && FormerForms.areDeclaredIn(plan.root())) {
            throw FormerForms.cannotAllowFor("A $jsonSchema");
        }
        if (!Clauses.LOGICAL.contains(operator)) {
            return new BsonDocument(operator, operand);
        }
        BsonDocument asStored = Clauses.asStoredIn(operand);
        StoredFormsFilter inner = operator.equals("$nor") ? withoutIndexes() : this;
        return asStored != null
                ? asStored
                : new BsonDocument(operator, Clauses.mapParts(operand, part -> inner.filter(part, element, name)));
    }

    private static BsonDocument asGiven(String key, List<BsonDocument> operators) {
        return Clauses.all(operators.stream().map(operator -> new BsonDocument(key, operator)));
    }

    BsonDocument clause(Place place, BsonValue condition) {
        List<BsonDocument> operators = Clauses.split(condition);
        BsonDocument changed = changed(place, operators);
        return changed != null ? changed : new BsonDocument(place.key(), condition);
    }

    /** Returns the filter for some operators on one path; null if they do as they are. */
    private @Nullable BsonDocument changed(Place place, List<BsonDocument> operators) {
        if (plan.resolve(place.path()).node() == null) {
            return null;
        }
        Place array = arrayOn(place);
        BsonDocument filter = array == null
                ? withGaps(place, operators, Clauses.all(operators.stream().map(each -> onValue(place, each))))
                : Clauses.all(operators.stream().map(each -> onElements(place, array, each)));
        return filter.equals(asGiven(place.key(), operators)) ? null : filter;
    }

    /** Returns the first point at which a path goes on into any element of an array; null if there is none. */
    private @Nullable Place arrayOn(Place place) {
        return place.ahead().isEmpty()
                ? null
                : entersElements(plan, place) ? place : arrayOn(place.after(place.next()));
    }

    static boolean entersElements(Plan plan, Place place) {
        return !place.behind().isEmpty()
                && plan.resolve(place.behind()).node() instanceof ArrayNode
                && Paths.index(place.next()) < 0;
    }

    /** Rewrites {@code $all} and the negations, which hold only if all, or none, of several ways do. Returns null for other operators. */
    private @Nullable BsonDocument compound(Place place, BsonDocument operator) {
        String name = operator.getFirstKey();
        BsonValue operand = requireNonNull(operator.get(name));
        boolean isAll = name.equals("$all") && operand instanceof BsonArray list && !list.isEmpty();
        BsonValue negated = name.equals("$exists") && (operand.isNull() || Selection.isExclusion(operand))
                ? new BsonDocument(name, BsonBoolean.TRUE)
                : Clauses.negatedBy(name, operand);
        if (!isAll && negated == null) {
            return null;
        }
        List<BsonValue> conditions = negated != null ? List.of(negated) : operand.asArray();
        StoredFormsFilter inner = isAll ? this : withoutIndexes();
        Place array = arrayOn(place);
        List<BsonDocument> parts = new ArrayList<>();
        boolean isChanged = false;
        for (BsonValue condition : conditions) {
            List<BsonDocument> operators = Clauses.split(condition);
            parts.add(Clauses.all(operators.stream()
                    .map(each -> array == null ? inner.onValue(place, each) : inner.onElements(place, array, each))));
            isChanged |= !parts.get(parts.size() - 1).equals(asGiven(place.key(), operators));
        }
        if (!isChanged) {
            return new BsonDocument(
                    place.key(),
                    new OperandForms(this).values(place.path(), operator).get(0));
        }
        // An index serves $nin, and no $nor.
        if (!isAll
                && parts.get(0).size() == 1
                && parts.get(0).get(place.key()) instanceof BsonDocument only
                && only.size() == 1
                && only.containsKey("$in")) {
            return new BsonDocument(place.key(), new BsonDocument("$nin", only.get("$in")));
        }
        return new BsonDocument(isAll ? "$and" : "$nor", new BsonArray(parts));
    }

    /** For a path that leads to one value. It leaves absent fields as the server sees them. */
    private BsonDocument onValue(Place place, BsonDocument operator) {
        BsonDocument compound = compound(place, operator);
        return compound != null ? compound : inAnySpelling(place, operator, reached -> atValue(reached, operator));
    }

    private BsonDocument atValue(Place place, BsonDocument operator) {
        List<Node> nodes = plan.resolve(place.path()).nodes();
        WholeValues whole = wholeValues();
        Map<Boolean, List<BsonValue>> byParts = askedBy(operator).stream()
                .collect(Collectors.partitioningBy(value -> (value.isDocument() || value.isArray())
                        // Only an id that is asked for as it is stored finds its shard.
                        && !place.path().equals(Plan.ID)
                        && Nodes.castAlike(nodes)
                        && whole.needsParts(place, nodes.get(0), value)));
        List<BsonValue> compared = requireNonNull(byParts.get(true));
        List<BsonValue> listed = requireNonNull(byParts.get(false));
        List<BsonDocument> alternatives = new ArrayList<>();
        if (compared.isEmpty() || !listed.isEmpty()) {
            new OperandForms(this)
                    .values(
                            place.path(),
                            compared.isEmpty() ? operator : new BsonDocument("$in", new BsonArray(listed)))
                    .forEach(each -> alternatives.add(new BsonDocument(place.key(), each)));
        }
        if (!compared.isEmpty()) {
            alternatives.add(Clauses.both(
                    whole.anyOf(place, nodes.get(0), compared),
                    usesIndexes ? whole.indexBounds(place, nodes.get(0), compared) : new BsonDocument()));
        }
        return Clauses.anyOf(alternatives);
    }

    /** Returns the values of which an operator asks for one; none for any other operator. */
    private static List<BsonValue> askedBy(BsonDocument operator) {
        return operator.get("$in") instanceof BsonArray values
                ? values
                : Stream.ofNullable(operator.get("$eq")).toList();
    }

    /** For a path that any element of an array may meet. Each element has names and defaults of its own. */
    private BsonDocument onElements(Place place, Place array, BsonDocument operator) {
        BsonDocument compound = compound(place, operator);
        if (compound != null) {
            return compound;
        }
        List<BsonDocument> operators = List.of(operator);
        BsonDocument inner = plan.resolve(array.inElement().behind()).node() instanceof ArrayNode
                ? null
                : changed(array.inElement(), operators);
        return withGaps(place, operators, inAnySpelling(place.upTo(array), operator, reached -> {
            String key = reached.spelled();
            if (inner == null || (inner.size() == 1 && inner.containsKey(array.ahead()) && isOneOperator(inner))) {
                return new BsonDocument(
                        Paths.join(key, array.ahead()), inner == null ? operator : inner.get(array.ahead()));
            }
            BsonDocument element = new BsonDocument(key, new BsonDocument("$elemMatch", inner));
            return ConstantMatch.holds(null, "", operators)
                    ? Bsons.call("$or", element, new BsonDocument(key, BsonNull.VALUE))
                    : element;
        }));
    }

    /** Whether a clause means the same for any element as inside {@code $elemMatch}. */
    private static boolean isOneOperator(BsonDocument clause) {
        return clause.get(clause.getFirstKey()) instanceof BsonDocument condition
                && condition.size() == 1
                && (condition.containsKey("$in") || condition.containsKey("$elemMatch"));
    }

    /** Corrects a filter for the documents in which a field on its path loads as something else than is stored. */
    private BsonDocument withGaps(Place place, List<BsonDocument> operators, BsonDocument asStored) {
        if (!seesDefaults) {
            return asStored;
        }
        boolean tellsNull = operators.stream().anyMatch(each -> Clauses.mentions(each, "$exists", "$type"));
        List<BsonDocument> alternatives = new ArrayList<>(0);
        List<BsonDocument> excluded = new ArrayList<>(0);
        for (Gap gap : AbsentFields.on(plan, place, tellsNull)) {
            // A range of constants goes by their order, which only its stored form shows.
            boolean wanted = gap.meetsAsLoaded(operators.stream()
                    .map(each -> each.containsKey("$not") || OperandForms.RANGES.contains(each.getFirstKey())
                            ? new OperandForms(this).values(place.path(), each).get(0)
                            : each)
                    .toList());
            // The operator $ takes no position from an alternative.
            boolean isStored = wanted && positional.stream().anyMatch(array -> Paths.isWithin(array, gap.field()));
            if (wanted != gap.meetsAsStored(operators) && !isStored) {
                (wanted ? alternatives : excluded).add(conditionFor(place, gap));
            }
        }
        BsonDocument narrowed = excluded.isEmpty()
                ? asStored
                : Clauses.both(asStored, new BsonDocument("$nor", new BsonArray(excluded)));
        if (alternatives.isEmpty()) {
            return narrowed;
        }
        String key = place.key();
        // With a list in place of alternatives, an index that goes on to the sort's paths still gives the order.
        if (alternatives.equals(List.of(Clauses.exists(key, false)))
                && plan.resolve(place.path()).node() instanceof ScalarNode
                && narrowed.size() == 1
                && narrowed.get(key) instanceof BsonDocument condition
                && !askedBy(condition).isEmpty()) {
            BsonArray values = new BsonArray(askedBy(condition));
            values.add(BsonNull.VALUE);
            return new BsonDocument(
                    key,
                    new BsonDocument("$in", values)
                            .append("$not", Clauses.ofType(key, "null").get(key)));
        }
        alternatives.add(0, narrowed);
        return Clauses.anyOf(alternatives);
    }

    private BsonDocument conditionFor(Place start, Gap gap) {
        return inAnySpelling(start.upTo(gap.place()), new BsonDocument(), holder -> {
            Place field = holder.to(gap.place().next());
            BsonDocument subtype = gap.subtypeAt(holder.spelled());
            if (gap.isNull()) {
                boolean isArray = plan.resolve(field.path()).node() instanceof ArrayNode;
                return Clauses.both(
                        subtype,
                        inAnySpelling(
                                field,
                                new BsonDocument(),
                                reached -> Clauses.both(
                                        Clauses.ofType(reached.key(), "null"),
                                        isArray
                                                ? Bsons.call("$nor", Clauses.ofType(reached.key(), "array"))
                                                : new BsonDocument())));
            }
            List<String> names = namesOf(field);
            return Clauses.all(Stream.concat(
                    Stream.of(
                            subtype,
                            // MongoDB 8.0 drops an alternative from an $or whose parts together always hold, as those
                            // for each name and for none would. It does not see that this part is implied.
                            names.size() > 1 ? new BsonDocument(field.key(), BsonNull.VALUE) : new BsonDocument(),
                            holder.spelled().isEmpty()
                                    ? new BsonDocument()
                                    : Clauses.ofType(holder.spelled(), "object")),
                    names.stream().map(name -> Clauses.exists(field.after(name).spelled(), false))));
        });
    }

    /** For a condition on one element of the array at a path, as in {@code $elemMatch} and {@code $pull}. */
    public BsonValue element(String path, BsonValue condition) {
        Place element = new Place(path, "", "").inElement();
        Node node = plan.resolve(element.path()).node();
        if (node instanceof ObjectNode && Clauses.isOnFields(condition)) {
            return filter(condition.asDocument(), element.path(), "");
        }
        List<BsonDocument> operators = Clauses.split(condition);
        if (node != null && operators.size() == 1) {
            String name = operators.get(0).getFirstKey();
            BsonValue negated =
                    Clauses.negatedBy(name, requireNonNull(operators.get(0).get(name)));
            List<BsonValue> asked = askedBy(negated instanceof BsonDocument positive ? positive : operators.get(0));
            if (wholeValues().areObjects(element, node, asked)) {
                BsonDocument any = wholeValues().anyOf(element, node, asked);
                return negated == null ? any : Bsons.call("$nor", any);
            }
        }
        return node instanceof ScalarNode || node instanceof ObjectNode
                ? new OperandForms(this).single(element.path(), condition)
                : condition;
    }

    /** Returns the names that the next field may have, in the order in which they count. */
    private List<String> namesOf(Place place) {
        boolean isRenewed = renewed.contains(Paths.split(place.path())[0]);
        return Stream.concat(
                        Stream.of(place.next()),
                        StoredPaths.othersOf(plan, place.behind(), place.next()).stream()
                                .filter(name -> !isRenewed || name.equals(Plan.ID)))
                .toList();
    }

    private boolean hasOtherNames(Place place) {
        return !place.ahead().isEmpty()
                && plan.resolve(place.path()).hasOtherNames()
                && (namesOf(place).size() > 1 || hasOtherNames(place.after(place.next())));
    }

    /**
     * Returns the filter that a function makes for the end of a path, under the name which counts there.
     *
     * @param operator what that filter stands for, which is no negation; empty if absence does not meet it
     */
    private BsonDocument inAnySpelling(Place place, BsonDocument operator, Function<Place, BsonDocument> atEnd) {
        if (!hasOtherNames(place)) {
            return atEnd.apply(new Place(place.path(), place.key(), ""));
        }
        boolean takesAbsent = !operator.isEmpty() && ConstantMatch.holds(null, "", List.of(operator));
        List<String> names = namesOf(place);
        List<BsonDocument> alternatives = new ArrayList<>();
        BsonDocument earlierAbsent = new BsonDocument();
        for (String name : names) {
            Place next = place.after(name);
            BsonDocument present = takesAbsent && alternatives.size() < names.size() - 1
                    ? Clauses.exists(next.spelled(), true)
                    : new BsonDocument();
            alternatives.add(Clauses.both(Clauses.both(earlierAbsent, present), inAnySpelling(next, operator, atEnd)));
            earlierAbsent = Clauses.both(earlierAbsent, Clauses.exists(next.spelled(), false));
        }
        // This follows from the alternatives, and lets the server use an index on today's name.
        BsonDocument today = place.ahead().indexOf('.') < 0 && usesIndexes
                ? atEnd.apply(place.after(place.next()))
                : new BsonDocument();
        List<BsonValue> asked = today.get(place.key()) instanceof BsonDocument condition && today.size() == 1
                ? askedBy(condition)
                : List.of();
        BsonDocument bounds = asked.isEmpty()
                ? new BsonDocument()
                : Clauses.in(
                        place.key(),
                        Stream.concat(asked.stream(), Stream.of(BsonNull.VALUE)).toList());
        return Clauses.both(bounds, Clauses.anyOf(alternatives));
    }
}
