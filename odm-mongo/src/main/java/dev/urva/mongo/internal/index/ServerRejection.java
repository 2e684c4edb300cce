package dev.urva.mongo.internal.index;

import dev.urva.error.FieldError;
import dev.urva.error.ValidationException;
import dev.urva.error.ValidationResult;
import dev.urva.error.ValidatorError;
import dev.urva.internal.codec.Decoder;
import dev.urva.internal.codec.Reading;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ResolvedPath;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.text.Display;
import dev.urva.internal.validate.Validation;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Turns the details of the server's error 121 into the errors that the schema would have given. */
public record ServerRejection(Plan plan, List<FieldError> errors) {
    public static ValidationException translate(Plan plan, BsonDocument details) {
        ServerRejection rejection = new ServerRejection(plan, new ArrayList<>());
        rejection.walk(details, "");
        if (rejection.errors.isEmpty()) {
            rejection.errors.add(
                    new ValidatorError("server", "", null, "The collection's validator refused the document", null));
        } else if (rejection.errors.stream().noneMatch(error -> error.path().isEmpty())) {
            rejection.errors.sort(
                    Comparator.comparing(error -> plan.resolve(error.path()), ResolvedPath::compareOrder));
        }
        return new ValidationException(ValidationResult.of(rejection.errors, 0));
    }

    private void walk(BsonValue detail, String outer) {
        if (detail instanceof BsonArray details) {
            details.forEach(each -> walk(each, outer));
        }
        if (!(detail instanceof BsonDocument fields)) {
            return;
        }
        String path = outer;
        for (String step : List.of("propertyName", "failingProperty", "itemIndex")) {
            if (fields.containsKey(step)) {
                path = Paths.join(path, String.valueOf(Bsons.plain(fields.get(step))));
            }
        }
        String operator =
                fields.getString("operatorName", new BsonString("server")).getValue();
        for (BsonValue missing : fields.getArray("missingProperties", new BsonArray())) {
            explain(Paths.join(path, missing.asString().getValue()), null, operator);
        }
        // The only "not" on an object is the test for a subtype, which is no fault of the document.
        if (fields.containsKey("consideredValue")) {
            explain(path, fields.get("consideredValue"), operator);
        } else if (operator.equals("not")
                && !path.isEmpty()
                && !(plan.resolve(path).node() instanceof ObjectNode)) {
            explain(path, BsonNull.VALUE, operator);
        }
        for (Map.Entry<String, BsonValue> field : fields.entrySet()) {
            if (!Set.of("consideredValue", "specifiedAs", "failingDocumentId").contains(field.getKey())) {
                walk(field.getValue(), path);
            }
        }
    }

    /** Runs the path's own rules on the value that the server refused, which gives their kind and message. */
    private void explain(String path, @Nullable BsonValue stored, String operator) {
        ResolvedPath target = path.isEmpty() ? null : plan.resolve(path);
        Validation validation = new Validation(Validation.Depth.DECLARED, UnaryOperator.identity());
        if (target != null) {
            for (Node node : target.nodes()) {
                Object value = stored == null ? NoValue.ABSENT : Decoder.read(node, stored, Reading.EXACT);
                validation.at(path, node, value, unused -> null, target.sensitive());
            }
        }
        errors.addAll(validation.await(plan));
        if (validation.hasFindings()) {
            return;
        }
        boolean hidden = target == null || target.holdsSensitive();
        String message = "Path `" + path + "` breaks the server's `" + operator + "` rule.";
        errors.add(new ValidatorError(operator, path, hidden ? Display.REDACTED : Bsons.plain(stored), message, null));
    }
}
