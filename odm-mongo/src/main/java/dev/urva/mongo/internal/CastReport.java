package dev.urva.mongo.internal;

import dev.urva.error.FieldError;
import dev.urva.error.StrictModeException;
import dev.urva.error.ValidationException;
import dev.urva.error.ValidationResult;
import dev.urva.internal.engine.Limits;
import dev.urva.internal.engine.Miscast;
import dev.urva.internal.engine.Node;
import dev.urva.internal.engine.Plan;
import dev.urva.internal.engine.ScalarNode;
import dev.urva.internal.engine.Target;
import dev.urva.internal.engine.Validation;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.CastException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bson.BsonNull;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Gathers the cast failures of one command. */
final class CastReport {
    private final Plan plan;
    private @Nullable Validation failures;

    CastReport(Plan plan) {
        this.plan = plan;
    }

    /** Casts a value, noting each failure in it below {@code path}. */
    @Nullable
    Object cast(String path, Node node, boolean sensitive, @Nullable Object input, int level) {
        Object value;
        try {
            value = node.cast(input, level);
        } catch (StrictModeException e) {
            throw unknownPath(path + "." + e.path());
        }
        if (value instanceof Miscast || !(node instanceof ScalarNode)) {
            note(path, node, sensitive, value);
        }
        return value;
    }

    void refuse(String path, Node node, boolean sensitive, BsonValue given, String cause) {
        note(path, node, sensitive, new Miscast(Bsons.plain(given), new CastException(cause), null, null, null));
    }

    private void note(String path, Node node, boolean sensitive, @Nullable Object value) {
        if (failures == null) {
            failures = new Validation(Validation.Depth.CASTS, UnaryOperator.identity());
        }
        failures.at(path, node, value, unused -> null, sensitive);
    }

    boolean hasFailures() {
        return failures != null && failures.hasFindings();
    }

    /** Returns the stored form of a cast value; a placeholder once the command is bound to be refused. */
    BsonValue toBson(Node node, @Nullable Object value) {
        return hasFailures() ? BsonNull.VALUE : node.toBson(value);
    }

    void throwIfFailed() {
        if (failures != null) {
            throwInSchemaOrder(plan, failures);
        }
    }

    static void throwInSchemaOrder(Plan plan, Validation validation) {
        List<FieldError> found = validation.await(plan);
        if (found.isEmpty()) {
            return;
        }
        List<FieldError> errors = new ArrayList<>(found);
        errors.sort(Comparator.comparing(error -> targetOf(plan, error.path()), Target::compareOrder));
        throw new ValidationException(ValidationResult.of(errors, validation.omitted()));
    }

    /** The path of an error may end in a refused key, which cannot be resolved. */
    private static Target targetOf(Plan plan, String path) {
        return plan.resolve(Stream.of(path.split("\\.", -1))
                .takeWhile(segment -> !segment.isEmpty() && segment.indexOf('\0') < 0)
                .limit(Limits.DEPTH)
                .collect(Collectors.joining(".")));
    }

    static StrictModeException unknownPath(String path) {
        return new StrictModeException(path, "is not in the schema");
    }
}
