package dev.urva.internal.change;

import dev.urva.internal.codec.Renewal;
import dev.urva.internal.identity.Member;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.track.Changes;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * Steps, with the state of the document that they were worked out for.
 *
 * @param base the document as it was read
 * @param extent how much of it was read
 */
public record Revision(Plan plan, BsonDocument base, LoadExtent extent, List<Step> steps) {
    /** Returns the document that the steps make of the base. */
    public BsonDocument outcome() {
        return Step.applied(base, steps);
    }

    /**
     * Returns the revision that has the same outcome on a stored document of which the base is the renewed form. Each top-level
     * field that renewal changes is written whole, with the edits inside it.
     */
    public Revision from(BsonDocument older) {
        BsonDocument before = Bsons.tree(older);
        BsonDocument renewed = Bsons.tree(base);
        BsonDocument after = outcome();
        Set<String> names = new LinkedHashSet<>(renewed.keySet());
        names.addAll(before.keySet());
        names.removeIf(name -> Objects.equals(before.get(name), renewed.get(name)));
        List<Step> all = new ArrayList<>(steps);
        all.removeIf(step -> names.contains(Paths.split(step.path())[0]));
        for (String name : names) {
            BsonValue value = after.get(name);
            all.add(
                    value == null
                            ? new Step(Changes.Operator.RETIRE, name, BsonBoolean.TRUE, true, List.of())
                            : new Step(Changes.Operator.REWRITE, name, value, true, List.of()));
        }
        return new Revision(plan, before, extent, all);
    }

    /** Throws if the steps erase the value under a former name, unless they give that very field another value or remove its holder. */
    public void requireFormerValuesKept() {
        Map<String, String> superseded = plan.summary().hasFormerNames ? Renewal.supersededIn(plan, base) : Map.of();
        if (superseded.isEmpty()) {
            return;
        }
        BsonDocument before = Renewal.of(plan, base);
        BsonDocument after = outcome();
        superseded.forEach((former, today) -> {
            // Elements may have moved, so the field and its holder are known by their values.
            String holder = today.contains(".") ? Paths.holderOf(today) : today;
            BsonValue value = Bsons.at(before, today);
            boolean isUnedited = frequency(after, today, value) >= frequency(before, today, value)
                    || frequency(after, holder, Bsons.at(before, holder)) > 0;
            if (isUnedited && Bsons.at(after, former) == null) {
                throw Renewal.refusal(former);
            }
        });
    }

    /** Counts a value at a path whose positions stand for any element. */
    private static long frequency(BsonDocument document, String path, @Nullable BsonValue value) {
        Stream<BsonValue> found = Stream.of(document);
        for (String segment : Paths.split(path)) {
            found = found.flatMap(each ->
                    each instanceof BsonArray array ? array.stream() : Stream.ofNullable(Bsons.child(each, segment)));
        }
        return found.filter(each -> each.equals(value)).count();
    }

    /** Returns conditions under which the steps certainly do to the stored document what they do to the base. */
    public BsonDocument guards() {
        BsonDocument guards = new BsonDocument();
        for (Step step : steps) {
            conditionsOf(step.path()).forEach(each -> guards.put(each.path(), each.condition()));
            if (step.operator() == Changes.Operator.FILL
                    || step.operator() == Changes.Operator.REWRITE
                    || step.operator() == Changes.Operator.RETIRE) {
                guards.put(step.path(), sameAt(step.path()));
            }
        }
        return guards;
    }

    /** Returns conditions that fail once the steps have been taken, for those steps which must not be taken twice. */
    public BsonDocument fences() {
        BsonDocument fences = new BsonDocument();
        for (Step step : steps) {
            if (step.operator() == Changes.Operator.PUSH) {
                fences.put(step.path(), sameSizeAt(step.path()));
            }
        }
        return fences;
    }

    /** Returns the condition that an array has as many elements as in the base. */
    public BsonValue sameSizeAt(String path) {
        return Bsons.at(base, path) instanceof BsonArray array
                ? new BsonDocument("$size", new BsonInt32(array.size()))
                : sameAt(path);
    }

    /** Returns the condition that a path holds what it does in the base. */
    public BsonValue sameAt(String path) {
        BsonValue value = Bsons.at(base, path);
        if (value == null) {
            return new BsonDocument("$exists", BsonBoolean.FALSE);
        }
        // $eq would take an absent value for null, and refuses undefined.
        return Bsons.plain(value) == null
                ? new BsonDocument("$type", new BsonInt32(value.getBsonType().getValue()))
                : new BsonDocument("$eq", value);
    }

    /** Returns the same edits for a newer state of the document, or null if they clash with what happened since. */
    public @Nullable Revision onto(BsonDocument current) {
        List<Step> carried = new ArrayList<>();
        return carry(steps, current, carried) ? new Revision(plan, current, LoadExtent.WHOLE, carried) : null;
    }

    private boolean carry(List<Step> some, BsonDocument current, List<Step> carried) {
        for (Step step : some) {
            boolean isSamePlace = conditionsOf(step.path()).stream()
                    .allMatch(each -> each.test().test(Bsons.at(current, each.path())));
            if (isSamePlace ? !carry(step, current, carried) : step.isEdit()) {
                return false;
            }
        }
        return true;
    }

    private boolean carry(Step step, BsonDocument current, List<Step> carried) {
        BsonValue now = Bsons.at(current, step.path());
        // What the caller did not ask for gives way to what someone else has written.
        if (!step.isEdit()
                && step.operator() != Changes.Operator.RAISE
                && !Objects.equals(Bsons.at(base, step.path()), now)) {
            return true;
        }
        if (step.operator() == Changes.Operator.PUSH && now instanceof BsonArray present && isSet(step.path())) {
            BsonArray added = new BsonArray(step.value().asArray());
            added.removeAll(present);
            return added.isEmpty() || carried.add(new Step(step.operator(), step.path(), added, true, List.of()));
        }
        if (step.operator() != Changes.Operator.FILL || now == null) {
            carried.add(step);
            return step.operator() != Changes.Operator.REWRITE
                    || step.value().equals(now)
                    || LoadExtent.WHOLE.agrees(orEmpty(Bsons.at(base, step.path())), orEmpty(now));
        }
        if (now.isDocument() && !namesOtherOwner(step, now)) {
            return carry(step.otherwise(), current, carried);
        }
        return carried.add(new Step(Changes.Operator.REWRITE, step.path(), step.value(), true, List.of()));
    }

    private boolean isSet(String path) {
        return plan.resolve(path).node() instanceof ArrayNode array && Set.class.isAssignableFrom(array.valueType());
    }

    /** Another writer that has only stored an array's default has not changed it. */
    private static BsonValue orEmpty(@Nullable BsonValue value) {
        return value == null ? new BsonArray() : value;
    }

    private boolean namesOtherOwner(Step fill, BsonValue now) {
        String idPath = fill.path() + "." + Member.idNameOf(fill.value());
        return Member.idOf(now) != null
                && !(plan.resolve(fill.path()).node() instanceof MapNode)
                && fill.otherwise().stream()
                        .anyMatch(step -> step.isEdit()
                                && step.path().equals(idPath)
                                && !step.value().equals(Member.idOf(now)));
    }

    /**
     * Something on the way to a path that must still be so, for the path to mean what it meant when the document was read.
     *
     * @param condition the filter on {@code path} under which it certainly holds
     * @param test whether it holds for a newer value at {@code path}, which it may do though the filter fails
     */
    private record PathCondition(String path, BsonValue condition, Predicate<@Nullable BsonValue> test) {}

    /** Lists the conditions of a path in the document as it was read. */
    private List<PathCondition> conditionsOf(String path) {
        List<PathCondition> conditions = new ArrayList<>();
        String[] segments = Paths.split(path);
        BsonValue value = base;
        String prefix = "";
        for (int i = 0; i < segments.length - 1 && value != null; i++) {
            value = Bsons.child(value, segments[i]);
            prefix = Paths.join(prefix, segments[i]);
            PathCondition condition = value instanceof BsonArray array
                    ? ofElement(prefix, array, segments[i + 1])
                    : value instanceof BsonDocument object
                            ? ofObject(plan.resolve(prefix).node(), prefix, object)
                            : null;
            if (condition != null) {
                conditions.add(condition);
            }
        }
        return conditions;
    }

    private PathCondition ofElement(String path, BsonArray array, String position) {
        BsonValue element = Bsons.child(array, position);
        BsonValue id = Member.idOf(element);
        if (id != null && count(array, other -> id.equals(Member.idOf(other))) == 1) {
            return sameId(path + "." + position + "." + Member.idNameOf(element), id);
        }
        int index = Paths.index(position);
        return new PathCondition(
                path,
                new BsonDocument("$eq", array),
                now -> now instanceof BsonArray elements && isInPlace(index, array, elements));
    }

    /** Whether an element that has no id of its own is still at its position. */
    private boolean isInPlace(int index, BsonArray array, BsonArray now) {
        if (index < 0 || index >= Math.min(array.size(), now.size())) {
            return false;
        }
        BsonValue element = array.get(index);
        return extent.isStartOf(array, now)
                || (extent.agrees(element, now.get(index))
                        && count(array, element::equals) == 1
                        && count(now, other -> extent.agrees(element, other)) == 1);
    }

    private static long count(BsonArray array, Predicate<BsonValue> wanted) {
        return array.stream().filter(wanted).count();
    }

    private @Nullable PathCondition ofObject(@Nullable Node node, String path, BsonDocument object) {
        BsonValue id = node instanceof MapNode ? null : Member.idOf(object);
        if (id != null) {
            return sameId(path + "." + Member.idNameOf(object), id);
        }
        // Setting one field of a subdocument that is gone would store a fragment of it.
        BsonDocument isObject = new BsonDocument("$type", new BsonString("object"));
        return node instanceof ObjectNode declared && !declared.isNested()
                ? new PathCondition(path, isObject, now -> now instanceof BsonDocument)
                : null;
    }

    private PathCondition sameId(String path, BsonValue id) {
        return new PathCondition(path, new BsonDocument("$eq", id), now -> extent.agrees(id, now));
    }
}
