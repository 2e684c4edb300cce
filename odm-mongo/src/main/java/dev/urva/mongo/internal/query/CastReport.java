package dev.urva.mongo.internal.query;

import dev.urva.error.FieldError;
import dev.urva.error.StrictModeException;
import dev.urva.error.ValidationException;
import dev.urva.error.ValidationResult;
import dev.urva.internal.cast.Caster;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.path.ErrorSources;
import dev.urva.internal.plan.Declaration;
import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ResolvedPath;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.rule.Rule;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.CastException;
import dev.urva.internal.validate.Validation;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Gathers the cast failures of one command. */
public final class CastReport {
    public static final Node NUMBER = new ScalarNode(new Declaration(), Basic.NUMBER);

    /** The members of a GeoJSON object that are text. */
    private static final Set<String> GEO_TEXTS = Set.of("type", "crs");

    private final Plan plan;
    private @Nullable Validation failures;

    public CastReport(Plan plan) {
        this.plan = plan;
    }

    /** Casts a value, noting each failure in it below {@code path}. */
    public @Nullable Object cast(String path, Node node, boolean sensitive, @Nullable Object input, int level) {
        Object value;
        try {
            value = Caster.cast(node, input, level);
        } catch (StrictModeException e) {
            throw unknownPath(path + "." + e.path());
        }
        if (value instanceof Miscast || !(node instanceof ScalarNode)) {
            note(path, node, sensitive, value);
        }
        return value;
    }

    /** Casts a value, and returns its stored form. */
    public BsonValue stored(String path, Node node, boolean sensitive, @Nullable Object input) {
        return toBson(node, cast(path, node, sensitive, input, 1));
    }

    /** Makes a number of each text in an operand. */
    public BsonValue numbers(String path, BsonValue given) {
        if (given instanceof BsonDocument fields) {
            return Bsons.mapValues(fields, (name, member) -> GEO_TEXTS.contains(name) ? member : numbers(path, member));
        }
        return given.isString()
                ? stored(path, NUMBER, false, given)
                : Bsons.mapElements(given, item -> numbers(path, item));
    }

    public void refuse(String path, Node node, @Nullable BsonValue given, String cause) {
        Miscast refused = new Miscast(Bsons.plain(given), new CastException(cause), null, null, null);
        note(path, node, plan.resolve(path).sensitive(), refused);
    }

    /** Notes text in a filter that casts to null, and would so find all that lack the path. */
    public void refuseBlank(String path, Node node, Object given) {
        refuse(
                path,
                node,
                new BsonString(String.valueOf(Bsons.plain(given))),
                "a blank is no value; leave the condition out, or ask for null");
    }

    /** Notes that a path would be left absent, if its class could then not be made. */
    public void lacking(String path, Node node) {
        if (node.declared.primitive && node.declared.defaultValue == null) {
            boolean isRequired = node.rules().stream().anyMatch(Rule::isRequired);
            note(path, node, false, isRequired ? NoValue.ABSENT : Caster.cast(node, null, 1));
        }
    }

    /** Notes each failure in a cast value. */
    public void note(String path, Node node, boolean sensitive, @Nullable Object value) {
        if (failures == null) {
            failures = new Validation(Validation.Depth.CASTS, UnaryOperator.identity());
        }
        failures.at(path, node, value, unused -> null, sensitive);
    }

    public boolean hasFailures() {
        return failures != null && failures.hasFindings();
    }

    /** Returns the stored form of a cast value; a placeholder once the command is bound to be refused. */
    public BsonValue toBson(Node node, @Nullable Object value) {
        return hasFailures() ? BsonNull.VALUE : Encoder.toBson(node, value);
    }

    public void throwIfFailed() {
        if (failures != null) {
            throwInSchemaOrder(plan, failures);
        }
    }

    public static void throwInSchemaOrder(Plan plan, Validation validation) {
        ValidationException faults = inSchemaOrder(plan, validation);
        if (faults != null) {
            throw faults;
        }
    }

    /** Returns the exception for what a validation found, or null if it found nothing. */
    public static @Nullable ValidationException inSchemaOrder(Plan plan, Validation validation) {
        List<FieldError> found = validation.await(plan);
        if (found.isEmpty()) {
            return null;
        }
        List<FieldError> errors = new ArrayList<>(found);
        errors.sort(Comparator.comparing(error -> targetOf(plan, error.path()), ResolvedPath::compareOrder));
        return ErrorSources.noted(new ValidationException(ValidationResult.of(errors, validation.omitted())), plan);
    }

    /** The path of an error may end in a refused key, which cannot be resolved. */
    private static ResolvedPath targetOf(Plan plan, String path) {
        return plan.resolve(Stream.of(path.split("\\.", -1))
                .takeWhile(segment -> !segment.isEmpty() && segment.indexOf('\0') < 0)
                .limit(Limits.DEPTH)
                .collect(Collectors.joining(".")));
    }

    public static StrictModeException unknownPath(String path) {
        return new StrictModeException(path, "is not in the schema");
    }
}
