package dev.urva.internal.change;

import dev.urva.internal.identity.Member;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.track.Changes;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.bson.BsonArray;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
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

    /** Returns conditions under which the steps certainly do to the stored document what they do to the base. */
    public BsonDocument guards() {
        BsonDocument guards = new BsonDocument();
        for (Step step : steps) {
            PathCondition.of(plan, base, step.path()).forEach(each -> guards.put(each.path(), each.condition()));
            if (step.operator() == Changes.Operator.FILL
                    || step.operator() == Changes.Operator.REWRITE
                    || step.operator() == Changes.Operator.RETIRE) {
                guards.put(step.path(), exactly(Bsons.at(base, step.path())));
            }
        }
        return guards;
    }

    /** Returns conditions that fail once the steps have been taken, for those steps which must not be taken twice. */
    public BsonDocument fences() {
        BsonDocument fences = new BsonDocument();
        for (Step step : steps) {
            if (step.operator() == Changes.Operator.PUSH) {
                BsonValue old = Bsons.at(base, step.path());
                BsonInt32 size = old instanceof BsonArray array ? new BsonInt32(array.size()) : null;
                fences.put(step.path(), size != null ? new BsonDocument("$size", size) : exactly(old));
            }
        }
        return fences;
    }

    private static BsonValue exactly(@Nullable BsonValue value) {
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
            boolean isSamePlace =
                    PathCondition.of(plan, base, step.path()).stream().allMatch(each -> each.holdsIn(current, extent));
            if (isSamePlace ? !carry(step, current, carried) : step.isEdit()) {
                return false;
            }
        }
        return true;
    }

    private boolean carry(Step step, BsonDocument current, List<Step> carried) {
        BsonValue now = Bsons.at(current, step.path());
        if (step.operator() != Changes.Operator.FILL || now == null) {
            carried.add(step);
            return step.operator() != Changes.Operator.REWRITE
                    || step.value().equals(now)
                    || LoadExtent.WHOLE.agrees(orEmpty(Bsons.at(base, step.path())), orEmpty(now));
        }
        if (!step.isEdit()) {
            return true;
        }
        if (now.isDocument() && !namesOtherOwner(step, now)) {
            return carry(step.otherwise(), current, carried);
        }
        return carried.add(new Step(Changes.Operator.REWRITE, step.path(), step.value(), true, List.of()));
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
}
