package dev.urva.internal.change;

import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.track.Changes;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonObjectId;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * Tells what a caller did to a mapped object from what its class does to any document, such as filling in a default.
 *
 * @param stored the document that the object was loaded from, in today's form
 * @param unedited what a save would make of that if the caller had changed nothing
 * @param target what this save makes of it
 */
public record Edits(Plan plan, BsonDocument stored, BsonDocument unedited, BsonDocument target) {
    /** Returns the steps that a document would take for the same changes. */
    public List<Step> steps() {
        return Step.of(Changes.between(stored, target)).stream()
                .map(this::classified)
                .toList();
    }

    /** A step is the caller's edit unless a save of the unedited object would have made it too. */
    private Step classified(Step step) {
        String path = step.path();
        BsonValue old = Bsons.at(stored, path);
        BsonValue shown = Bsons.at(unedited, path);
        BsonValue fresh = Bsons.at(target, path);
        if (Objects.equals(shown, fresh)) {
            return fresh == null
                    ? new Step(Changes.Operator.RETIRE, path, step.value(), false, List.of())
                    : new Step(
                            old == null ? Changes.Operator.FILL : Changes.Operator.REWRITE,
                            path,
                            fresh,
                            false,
                            List.of());
        }
        if (step.operator() == Changes.Operator.REWRITE
                && shown instanceof BsonArray before
                && fresh instanceof BsonArray after
                && (old instanceof BsonArray array ? array.size() == before.size() : old == null && before.isEmpty())) {
            return Objects.requireNonNullElse(pushOrPull(path, before, after), step);
        }
        return new Step(
                step.operator(),
                path,
                step.value(),
                true,
                step.otherwise().stream().map(this::classified).toList());
    }

    /** Such a set loads the same wherever an element is stored. */
    private boolean isSelfOrderingSet(String path) {
        return plan.resolve(path).node() instanceof ArrayNode array
                && Set.class.isAssignableFrom(array.valueType())
                && array.valueType() != Set.class
                && array.valueType() != LinkedHashSet.class;
    }

    /** Null unless elements were only added at the end, or only removed and have ids that tell them apart. */
    private @Nullable Step pushOrPull(String path, BsonArray before, BsonArray after) {
        if (isSelfOrderingSet(path) && after.size() > before.size() && new HashSet<>(after).containsAll(before)) {
            BsonArray added = new BsonArray(after);
            added.removeAll(new HashSet<>(before));
            return new Step(Changes.Operator.PUSH, path, added, true, List.of());
        }
        if (LoadExtent.WHOLE.isStartOf(before, after)) {
            BsonArray added = new BsonArray(after.subList(before.size(), after.size()));
            return new Step(Changes.Operator.PUSH, path, added, true, List.of());
        }
        Set<BsonValue> ids = new HashSet<>();
        BsonArray pulled = new BsonArray();
        int kept = 0;
        for (BsonValue element : before) {
            if (!(Bsons.child(element, Plan.ID) instanceof BsonObjectId id) || !ids.add(id)) {
                return null;
            }
            if (kept < after.size() && after.get(kept).equals(element)) {
                kept++;
            } else {
                pulled.add(id);
            }
        }
        return kept == after.size() ? new Step(Changes.Operator.PULL, path, pulled, true, List.of()) : null;
    }
}
