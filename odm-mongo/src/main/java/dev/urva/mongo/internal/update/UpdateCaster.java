package dev.urva.mongo.internal.update;

import static dev.urva.mongo.internal.write.Effect.SET;
import static dev.urva.mongo.internal.write.Effect.SET_ON_INSERT;

import dev.urva.document.Doc;
import dev.urva.error.StrictModeException;
import dev.urva.internal.cast.Caster;
import dev.urva.internal.cast.Inputs;
import dev.urva.internal.change.Immutables;
import dev.urva.internal.codec.Decoder;
import dev.urva.internal.codec.Reading;
import dev.urva.internal.lifecycle.Stamper;
import dev.urva.internal.path.StoredPaths;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Declaration;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ResolvedPath;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.Numbers;
import dev.urva.internal.text.Display;
import dev.urva.internal.track.ScopedValues;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.filter.FormerForms;
import dev.urva.mongo.internal.filter.MappedValue;
import dev.urva.mongo.internal.filter.StoredFormsFilter;
import dev.urva.mongo.internal.filter.TextOrder;
import dev.urva.mongo.internal.filter.ValueForms;
import dev.urva.mongo.internal.names.KnownPaths;
import dev.urva.mongo.internal.names.UpdateNames;
import dev.urva.mongo.internal.query.CastReport;
import dev.urva.mongo.internal.query.FilterCaster;
import dev.urva.mongo.internal.write.Assignment;
import dev.urva.mongo.internal.write.NullFields;
import dev.urva.mongo.internal.write.Operation;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonNull;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Casts an update by the schema. The input is never changed. */
public final class UpdateCaster {
    private final Plan plan;
    private final boolean upsert;
    private final Stamper stamper;
    private final CastReport report;
    private final BsonDocument update = new BsonDocument();
    private final List<Assignment> assignments = new ArrayList<>();

    final UpdateFilters filters;
    private BsonDocument named = new BsonDocument();

    /** The filter has been cast, and the array filters have not. */
    public UpdateCaster(
            Plan plan, BsonDocument filter, List<BsonDocument> arrayFilters, boolean upsert, Stamper stamper) {
        this.plan = plan;
        this.upsert = upsert;
        this.stamper = stamper;
        report = new CastReport(plan);
        filters = new UpdateFilters(plan, upsert, filter, arrayFilters);
    }

    public Operation.Update cast(BsonDocument given) {
        named = new UpdateNames(plan).stored(given);
        named.forEach((key, operand) -> {
            if (!key.startsWith("$")) {
                apply(SET, key, operand);
            } else if (operand instanceof BsonDocument paths) {
                paths.forEach((path, value) -> apply(key, path, value));
            } else {
                throw new IllegalArgumentException(Display.line(key) + " names no path; write it as {"
                        + Display.line(key) + ": {path: value}}, with {$each: [..]} as the value for several elements");
            }
        });
        filters.confine(update, report);
        report.throwIfFailed();
        return new Operation.Update(update, filters.arrayFilters, assignments, filters.choices, stamper);
    }

    private void apply(String operator, String path, BsonValue operand) {
        ResolvedPath target = filters.resolve(path);
        if (path.indexOf('$') >= 0
                && Stream.of(Paths.split(path))
                        .anyMatch(segment -> segment.startsWith("$") && !Paths.isPositional(segment))) {
            throw new IllegalArgumentException("Path `" + Display.line(path) + "` has a key that starts with $");
        }
        if (target.node() == null
                && !(FormerForms.removesOld(plan, operator, path)
                        ? mayRemove(operator, path)
                        : keepsUnknown(path, target))) {
            return;
        }
        if (target.immutable() && !operator.equals(SET_ON_INSERT)) {
            if (upsert && operator.equals(SET)) {
                apply(SET_ON_INSERT, path, operand);
            } else {
                refuseImmutable(path, target);
            }
            return;
        }
        new KnownPaths(plan).inOperand(operator, path, operand);
        if (operator.equals("$rename") && !mayRenameTo(operand)) {
            return;
        }
        Node node = Objects.requireNonNullElse(target.node(), MixedNode.PLAIN);
        // The server would take an object for conditions on its fields, and compare a list of them byte by byte.
        if (operator.equals("$pull") && operand instanceof MappedValue && node.member() instanceof ObjectNode) {
            apply("$pullAll", path, Bsons.array(operand));
            return;
        }
        BsonValue cast = castOperand(operator, path, target, node, operand);
        // Any of the subtypes that have the path may be matched, so the value must suit them all.
        for (int i = 1; i < target.nodes().size(); i++) {
            Node other = target.nodes().get(i);
            if (!castOperand(operator, path, target, other, operand).equals(cast)
                    && !Nodes.castAlike(node, other)
                    && !report.hasFailures()) {
                throw filters.choices.branchesIn(plan, path).get(0).refusal(path);
            }
        }
        String subtype = plan.spec.discriminatorValue;
        if (subtype != null
                && path.equals(plan.spec.discriminatorKey)
                && !report.hasFailures()
                && !cast.equals(new BsonString(subtype))) {
            throw new StrictModeException(path, "names another subtype than " + subtype + ", which this update is for");
        }

        if (operator.equals("$pullAll") && !report.hasFailures()) {
            BsonValue condition = StoredFormsFilter.inUpdate(plan).element(path, new BsonDocument("$in", cast));
            boolean isByValue = Clauses.isOnFields(condition);
            put(
                    isByValue ? "$pull" : operator,
                    path,
                    isByValue ? condition : ValueForms.ofAll(List.of(node), cast.asArray()));
            return;
        }
        boolean emptiesNested = operator.equals(SET)
                && node instanceof ObjectNode object
                && object.isNested()
                && cast.equals(new BsonDocument());
        boolean givesAbsent = cast.isNull() && NullFields.areOmittedAt(plan, path);
        // Null is the least value, so it is the outcome of $min and never that of $max.
        if (givesAbsent && (operator.equals(SET_ON_INSERT) || operator.equals("$max"))) {
            return;
        }
        boolean empties = emptiesNested || (givesAbsent && (operator.equals(SET) || operator.equals("$min")));
        put(empties ? "$unset" : operator, path, empties ? new BsonInt32(1) : cast);
        if ((empties || operator.equals("$unset")) && node.declared.hasForeignName) {
            List<String> former = StoredPaths.former(plan, path);
            StoredPaths.all(plan, path).stream()
                    .filter(other -> !former.contains(other))
                    .forEach(other -> put("$unset", other, new BsonInt32(1)));
        }
    }

    /** A class has no unknown paths by design, so in an update one is a slip that must not pass unseen. */
    private boolean isStrictAt(ResolvedPath target) {
        return target.owner().spec.unknown == Blueprint.Unknown.THROW || plan.isTyped();
    }

    private boolean keepsUnknown(String path, ResolvedPath target) {
        Blueprint.Unknown mode = target.owner().spec.unknown;
        if (isStrictAt(target)) {
            throw CastReport.unknownPath(path);
        }
        if (mode == Blueprint.Unknown.KEEP && StoredPaths.throughOtherName(plan, path) != null) {
            throw Inputs.formerName(path);
        }
        return mode == Blueprint.Unknown.KEEP;
    }

    /** To remove a former name may be to remove its path's value. */
    private boolean mayRemove(String operator, String former) {
        String path = StoredPaths.today(plan, former);
        ResolvedPath target = plan.resolve(path);
        if (target.immutable() || target.nodes().stream().anyMatch(Immutables::lieIn)) {
            refuseImmutable(former, target);
            return false;
        }
        if (operator.equals("$unset")) {
            target.nodes().forEach(node -> assignments.add(new Assignment(path, target, node, NoValue.ABSENT, false)));
        }
        return true;
    }

    private void refuseImmutable(String path, ResolvedPath target) {
        if (isStrictAt(target)) {
            throw new StrictModeException(path, "is immutable");
        }
    }

    private boolean mayRenameTo(BsonValue operand) {
        if (!operand.isString()) {
            throw new IllegalArgumentException("$rename needs the new path as text");
        }
        String path = operand.asString().getValue();
        ResolvedPath target = plan.resolve(path);

        if (target.immutable()) {
            refuseImmutable(path, target);
        }
        return !target.immutable();
    }

    private BsonValue castOperand(String operator, String path, ResolvedPath target, Node node, BsonValue operand) {
        if (!operator.equals("$unset") && !operator.equals("$rename")) {
            for (ResolvedPath.Key key : target.keys()) {
                assign(key.path(), target, key.node(), new BsonString(key.text()), true, stamper);
                if (!report.hasFailures()
                        && !MapNode.keyText(Caster.cast(key.node(), key.text(), 1))
                                .equals(key.text())) {
                    report.refuse(
                            key.path(),
                            key.node(),
                            new BsonString(key.text()),
                            "the key is stored in another spelling, so this would be a second entry for it");
                }
            }
        }
        return switch (operator) {
            case SET, SET_ON_INSERT -> assign(path, target, node, operand, false, stamper);
            case "$unset" -> {
                assignments.add(new Assignment(path, target, node, NoValue.ABSENT, false));
                report.lacking(path, node);
                yield operand;
            }
            case "$rename" -> {
                report.lacking(path, node);
                yield operand;
            }
            case "$currentDate" -> currentDate(path, node, operand);
            case "$push" -> added(path, target, elementOf(path, node, operand), operand, false);
            case "$addToSet" -> added(path, target, elementOf(path, node, operand), operand, true);
            case "$pull" -> {
                BsonValue cast = new FilterCaster(plan, report, filters.choices)
                        .element(path, elementOf(path, node, operand), operand, this::notePulled);
                yield report.hasFailures()
                        ? cast
                        : StoredFormsFilter.inUpdate(plan).element(path, cast);
            }
            case "$pullAll" -> pulled(path, target, elementOf(path, node, operand), operand);
            case "$inc" ->
                node instanceof ScalarNode scalar && scalar.hasLookalikeForm
                        ? convertedAmount(path, target, scalar, operand)
                        : amount(path, target, node, operand);
            case "$mul" -> amount(path, target, node, operand);
            case "$min", "$max" -> {
                TextOrder.requireOrdered(plan, path, false);
                yield report.stored(path, node, target.sensitive(), operand);
            }
            case "$pop" -> amount(path, target, MixedNode.PLAIN, operand);
            case "$bit" -> report.numbers(path, operand);
            default -> operand;
        };
    }

    private void notePulled(String path, Node node, @Nullable Object value) {
        assignments.add(new Assignment(path, plan.resolve(path), node, value, true));
    }

    private BsonValue assign(
            String path, ResolvedPath target, Node node, BsonValue operand, boolean isElement, Stamper stamps) {
        int level = target.order().size() + (isElement ? 1 : 0);
        boolean sensitive = target.sensitive() || node.declared.sensitive;
        Object value = report.cast(path, node, sensitive, operand, level);
        if (ScopedValues.areSetIn(node) && !report.hasFailures()) {
            value = ScopedValues.set(node, value, new GivenScope(plan, target.scope(), filters.filter, named));
            report.note(path, node, sensitive, value);
        }
        if (!(node instanceof ScalarNode)) {
            dropNestedDefaults(node, value, operand);
            stamps.onDocuments(node, value);
        }
        assignments.add(new Assignment(path, target, node, value, isElement));
        return report.toBson(node, value);
    }

    /** A nested path is no document, so setting it whole sets only the fields that are given. */
    private static void dropNestedDefaults(Node node, @Nullable Object value, BsonValue operand) {
        if (!(node instanceof ObjectNode object
                && object.isNested()
                && value instanceof Doc doc
                && operand instanceof BsonDocument given)) {
            return;
        }
        object.plan().spec.paths.forEach((name, child) -> {
            if (given.keySet().stream().noneMatch(key -> Paths.isWithin(key, name))) {
                doc.unset(name);
            } else {
                dropNestedDefaults(child, doc.get(name), given.getOrDefault(name, BsonNull.VALUE));
            }
        });
    }

    private Node elementOf(String path, Node node, BsonValue operand) {
        if (node instanceof ArrayNode array) {
            return array.element();
        }
        if (!(node instanceof MixedNode)) {
            report.refuse(path, node, operand, "the path is not an array");
        }
        return MixedNode.PLAIN;
    }

    private BsonValue added(String path, ResolvedPath target, Node element, BsonValue operand, boolean toSet) {
        // With a new time or id, an element that is there already would be another.
        UnaryOperator<BsonValue> cast = item -> {
            BsonValue whole = assign(path, target, element, item, true, toSet ? stamper.keepingGiven() : stamper);
            if (toSet && item instanceof MappedValue && !plan.isTyped()) {
                dropNewIds(whole, item);
            }
            return whole;
        };
        BsonDocument modifiers = new BsonDocument();
        if (operand instanceof BsonDocument given && given.containsKey("$each")) {
            given.forEach((name, value) -> modifiers.put(
                    name,
                    switch (name) {
                        case "$slice", "$position" -> report.numbers(path, value);
                        case "$sort" -> value instanceof BsonDocument order ? Clauses.unmarkedKeys(order) : value;
                        default -> value;
                    }));
        }
        BsonValue items = modifiers.getOrDefault("$each", operand);
        // As in Mongoose, a list given for an array of single values means each of them.
        boolean many = items.isArray()
                && (!modifiers.isEmpty() || element instanceof ScalarNode || element instanceof ObjectNode);
        if (!many && modifiers.isEmpty()) {
            return cast.apply(operand);
        }
        List<BsonValue> given = many ? items.asArray() : List.of(items);
        return modifiers.append("$each", Bsons.map(given, cast));
    }

    /** A {@code Doc} lacks an id only if it was stored without one. */
    private static void dropNewIds(@Nullable BsonValue cast, BsonValue given) {
        if (cast instanceof BsonDocument fields && given instanceof BsonDocument own) {
            fields.keySet().removeIf(name -> name.equals(Plan.ID) && !own.containsKey(name));
            own.forEach((name, value) -> dropNewIds(fields.get(name), value));
        } else if (cast instanceof BsonArray elements && given instanceof BsonArray own) {
            for (int i = 0; i < Math.min(elements.size(), own.size()); i++) {
                dropNewIds(elements.get(i), own.get(i));
            }
        }
    }

    private BsonValue pulled(String path, ResolvedPath target, Node element, BsonValue operand) {
        BsonArray cast = new BsonArray();
        for (BsonValue item : operand.isArray() ? operand.asArray() : List.of(operand)) {
            BsonValue whole = assign(path, target, element, item, true, stamper);
            // A fresh id or default would keep the element from matching.
            cast.add(
                    element instanceof ScalarNode
                            ? whole
                            : new FilterCaster(plan, report, filters.choices).literal(path, element, item));
        }
        return cast;
    }

    private BsonValue currentDate(String path, Node node, BsonValue operand) {
        boolean holdsTime = node instanceof ScalarNode scalar
                && (scalar.type().stored() == null
                        || (scalar.type().stored() == Basic.DATE && node.valueType() != LocalDate.class));
        if (!holdsTime && !(node instanceof MixedNode)) {
            report.refuse(path, node, operand, "$currentDate needs a path that holds a point in time");
        }
        return operand;
    }

    /** An amount is not a value of the path, so neither setters nor converters apply to it. */
    private BsonValue amount(String path, ResolvedPath target, Node node, BsonValue operand) {
        Basic stored = node instanceof ScalarNode scalar ? scalar.type().stored() : null;
        boolean isNumeric = stored != null && stored.isNumeric();
        if (!isNumeric && node instanceof MixedNode && operand.isNumber()) {
            return operand;
        }
        Node number = stored != null && isNumeric ? new ScalarNode(amountOf(node), stored) : CastReport.NUMBER;
        Object value = report.cast(path, number, target.sensitive(), operand, 1);
        if (value == null || !(isNumeric || node instanceof MixedNode)) {
            report.refuse(path, node, operand, "arithmetic needs a numeric path and a number");
        } else if (node.valueType() == BigInteger.class
                && value instanceof BigDecimal decimal
                && decimal.stripTrailingZeros().scale() > 0) {
            report.refuse(path, node, operand, "the number has a fraction");
        }
        return report.toBson(number, value);
    }

    /** A converter's stored numbers add up as the Java ones do if it only changes their unit. */
    private BsonValue convertedAmount(String path, ResolvedPath target, ScalarNode node, BsonValue operand) {
        Node plain = new ScalarNode(amountOf(node), node.type());
        Object value = report.cast(path, plain, target.sensitive(), operand, 1);
        BsonValue stored = report.toBson(plain, value);
        boolean addsUp = value instanceof Number amount
                && stored.isNumber()
                && Decoder.read(plain, stored, Reading.BARE) instanceof Number kept
                && Numbers.compare(amount, kept) == 0
                && Decoder.read(plain, new BsonInt32(0), Reading.BARE) instanceof Number zero
                && zero.doubleValue() == 0;
        if (!addsUp && !report.hasFailures()) {
            report.refuse(path, node, operand, "the server cannot add this to what the converter stores; use modify");
        }
        return stored;
    }

    private static Declaration amountOf(Node node) {
        Declaration declared = new Declaration();
        declared.castWording = node.declared.castWording;
        declared.strictCasting = node.declared.strictCasting;
        return declared;
    }

    private void put(String operator, String path, BsonValue value) {
        Bsons.open(update, operator).put(path, value);
    }
}
