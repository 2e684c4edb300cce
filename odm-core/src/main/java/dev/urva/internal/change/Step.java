package dev.urva.internal.change;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.codec.Encoder;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.track.Changes;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonDouble;
import org.bson.BsonInt32;
import org.bson.BsonInt64;
import org.bson.BsonNumber;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * One step of a save's update, in stored form.
 *
 * @param value the new value; for PUSH the new elements; for PULL the ids of the removed ones
 * @param isEdit whether the caller asked for it, unlike a default or the version
 * @param otherwise for FILL, the steps to take if another writer has filled the path first
 */
public record Step(Changes.Operator operator, String path, BsonValue value, boolean isEdit, List<Step> otherwise) {
    private static final BsonInt32 ONE = new BsonInt32(1);

    public static List<Step> of(List<Changes.Change> changes) {
        List<Step> steps = new ArrayList<>(changes.size() + 1);
        for (Changes.Change change : changes) {
            BsonValue value = switch (change.operator()) {
                case UNSET, RETIRE, RAISE -> ONE;
                case PULL -> Bsons.map((List<?>) requireNonNull(change.value()), id -> requireNonNull(Bsons.wrap(id)));
                case SET, REWRITE, FILL, PUSH -> Encoder.toBson(change.node(), change.value());
            };
            steps.add(new Step(change.operator(), change.path(), value, !change.isDefault(), of(change.otherwise())));
        }
        return steps;
    }

    /** Returns the update operators that take the steps. */
    public static BsonDocument updateOf(List<Step> steps) {
        BsonDocument update = new BsonDocument();
        for (Step step : steps) {
            String operator = switch (step.operator) {
                case SET, REWRITE, FILL -> "$set";
                case UNSET, RETIRE -> "$unset";
                case PUSH -> "$push";
                case PULL -> "$pull";
                case RAISE -> "$inc";
            };
            BsonValue operand = switch (step.operator) {
                case PUSH -> new BsonDocument("$each", step.value);
                case PULL -> new BsonDocument(Plan.ID, new BsonDocument("$in", step.value));
                default -> step.value;
            };
            Bsons.open(update, operator).put(step.path, operand);
        }
        return update;
    }

    /** Returns what the server would make of a document by the steps. The document is left as it is. */
    public static BsonDocument applied(BsonDocument document, List<Step> steps) {
        BsonDocument result = Bsons.tree(document);
        // The server adds new fields in this order.
        steps.stream()
                .sorted(Comparator.comparing(Step::path))
                .forEach(step -> Bsons.put(result, step.path, step.outcome(Bsons.at(result, step.path))));
        return result;
    }

    private @Nullable BsonValue outcome(@Nullable BsonValue old) {
        Stream<BsonValue> elements = old instanceof BsonArray array ? array.stream() : Stream.empty();
        return switch (operator) {
            case SET, REWRITE, FILL -> value;
            case UNSET, RETIRE -> null;
            case PUSH ->
                new BsonArray(Stream.concat(elements, value.asArray().stream()).toList());
            case PULL ->
                new BsonArray(elements.filter(element -> !pulls(element)).toList());
            case RAISE -> raised(old);
        };
    }

    private static BsonValue raised(@Nullable BsonValue version) {
        if (version instanceof BsonDouble inexact) {
            return new BsonDouble(inexact.getValue() + 1);
        }
        long next = version instanceof BsonNumber number ? number.longValue() + 1 : 1;
        return version instanceof BsonInt64 || next > Integer.MAX_VALUE
                ? new BsonInt64(next)
                : new BsonInt32((int) next);
    }

    boolean pulls(BsonValue element) {
        return element instanceof BsonDocument object && value.asArray().contains(object.get(Plan.ID));
    }
}
