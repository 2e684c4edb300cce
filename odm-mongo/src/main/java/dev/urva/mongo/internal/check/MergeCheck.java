package dev.urva.mongo.internal.check;

import dev.urva.error.FieldError;
import dev.urva.error.ValidationResult;
import dev.urva.internal.change.LoadExtent;
import dev.urva.internal.change.Revision;
import dev.urva.internal.change.Step;
import dev.urva.internal.codec.Reading;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.track.Changes;
import dev.urva.internal.track.Container;
import dev.urva.internal.track.Selection;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.jspecify.annotations.Nullable;

/**
 * Keeps two valid saves from merging into an invalid document, at the levels that do not judge outcomes. A save is sent on condition
 * that what its rules saw is still stored. If it is not, the merged document is validated.
 */
public record MergeCheck(Revision revision) {
    /** Returns the conditions that the values which rules read beside the changed ones are still as loaded. Most saves have none. */
    public BsonDocument conditions(Object value) {
        BsonDocument conditions = spansFields() ? onAllFields(value) : new BsonDocument();
        addHolders(conditions);
        return conditions;
    }

    private BsonDocument onAllFields(Object value) {
        BsonDocument conditions = new BsonDocument();
        Plan plan = revision.plan();
        for (int slot = 0; slot < plan.names.length; slot++) {
            String name = plan.names[slot];
            if (!name.equals(Plan.ID)
                    && !name.equals(plan.spec.versionKey)
                    && !name.equals(plan.spec.updatedAt)
                    && (revision.extent() == LoadExtent.WHOLE || isLoaded(plan.valueAt(value, slot)))) {
                conditions.put(name, revision.sameAt(name));
            }
        }
        return conditions;
    }

    private boolean spansFields() {
        return revision.plan().summary().spanningRule != null;
    }

    private static boolean isLoaded(@Nullable Object held) {
        return held != NoValue.NOT_LOADED && !(held instanceof Container container && !Selection.isWhole(container));
    }

    private boolean isPartial(Object value, String path) {
        int slot = path.isEmpty() ? -1 : revision.plan().slotOf(Paths.split(path)[0]);
        return slot >= 0 && !isLoaded(revision.plan().valueAt(value, slot));
    }

    /** Whether a rule reads a changed value that was not loaded whole, so that only the stored document shows if it holds. */
    public boolean needsWholeDocument(Object value) {
        return onHolders().keySet().stream().anyMatch(path -> isPartial(value, path));
    }

    private BsonDocument onHolders() {
        BsonDocument conditions = new BsonDocument();
        addHolders(conditions);
        return conditions;
    }

    private void addHolders(BsonDocument conditions) {
        for (Step step : revision.steps()) {
            if (!step.isEdit()) {
                continue;
            }
            if (step.path().indexOf('.') >= 0) {
                Paths.holdersOf(step.path()).forEach(holder -> add(conditions, holder, step, false));
            }
            if (step.operator() == Changes.Operator.PUSH || step.operator() == Changes.Operator.PULL) {
                add(conditions, step.path(), step, true);
            }
        }
    }

    private void add(BsonDocument conditions, String path, Step step, boolean resizes) {
        boolean removes = step.operator() == Changes.Operator.PULL || step.operator() == Changes.Operator.UNSET;
        for (Node node : revision.plan().resolve(path).nodes()) {
            boolean runsCode = node.rules().stream()
                            .anyMatch(rule -> rule.isCustom()
                                    || (rule.isRequired() && node.typeRules().hasOwnRequiredCheck()))
                    || (node instanceof ObjectNode object && object.plan().summary().spanningRule != null);
            // The built-in rules of an array or a map look at nothing but its size.
            boolean counts = node.rules().stream().anyMatch(rule -> removes || !rule.isRequired());
            if (runsCode || (counts && node instanceof MapNode)) {
                conditions.put(path, revision.sameAt(path));
            } else if (counts && resizes) {
                conditions.putIfAbsent(path, revision.sameSizeAt(path));
            }
        }
    }

    /**
     * Throws the errors that the merge causes. An error is excused if the save alone would have stored it, as after a hook, or if it is
     * stored already at a path that the save does not change.
     *
     * @param own the save's steps on the document as it was loaded
     * @param value what is saved; nothing has validated the fields that it holds only in part
     */
    public void requireValid(Revision own, Object value) {
        List<FieldError> errors =
                new ArrayList<>(spansFields() || !onHolders().isEmpty() ? errorsOf(revision.outcome()) : List.of());
        if (errors.isEmpty()) {
            return;
        }
        Set<List<String>> excused = new HashSet<>();
        errorsOf(own.outcome()).stream()
                .filter(error -> !isPartial(value, error.path()))
                .forEach(error -> excused.add(placeOf(error)));
        errorsOf(revision.base()).stream()
                .filter(error -> revision.steps().stream().noneMatch(step -> Paths.overlap(step.path(), error.path())))
                .forEach(error -> excused.add(placeOf(error)));
        errors.removeIf(error -> excused.contains(placeOf(error)));
        ValidationResult.of(errors, 0).throwIfInvalid();
    }

    private Collection<FieldError> errorsOf(BsonDocument document) {
        return OutcomeCheck.validate(revision.plan(), document, Reading.LOAD)
                .errors()
                .values();
    }

    /** An element may be at another position after the merge. */
    private static List<String> placeOf(FieldError error) {
        return Stream.concat(
                        Stream.of(error.kind()),
                        Stream.of(Paths.split(error.path())).filter(segment -> Paths.index(segment) < 0))
                .toList();
    }
}
