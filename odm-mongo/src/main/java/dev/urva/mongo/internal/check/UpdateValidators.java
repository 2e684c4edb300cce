package dev.urva.mongo.internal.check;

import dev.urva.document.QueryView;
import dev.urva.document.Scope;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.validate.ObjectScope;
import dev.urva.internal.validate.Validation;
import dev.urva.mongo.internal.query.CastReport;
import dev.urva.mongo.internal.write.Assignment;
import dev.urva.mongo.internal.write.Operation;
import org.bson.BsonDocument;
import org.jspecify.annotations.Nullable;

/** Runs the rules on the values that an update gives. */
public record UpdateValidators(Plan plan, BsonDocument filter, Operation.Update operators) {

    public void validate() {
        Validation validation = validation();
        if (plan.summary().hasCustomRules) {
            new GivenObjects(plan, filter, operators.body(), operators.stamper().now()).validate(validation);
        }
        CastReport.throwInSchemaOrder(plan, validation);
    }

    private Validation validation() {
        Validation validation = new Validation(Validation.Depth.STORED, subdocument -> new View("", subdocument));
        View top = new View("", null);
        for (Assignment each : operators.assignments()) {
            String scope = each.target().scope();
            boolean sensitive = each.target().sensitive() || each.node().declared.sensitive;
            Scope self = scope.isEmpty() ? top : new View(scope, null);
            validation.at(each.path(), each.node(), each.value(), self, sensitive);
        }
        return validation;
    }

    private @Nullable Object assigned(String given) {
        String path = plan.storedPath(given);
        for (Assignment each : operators.assignments()) {
            if (each.isElement() || each.value() == NoValue.ABSENT || !Paths.isWithin(path, each.path())) {
                continue;
            }
            if (path.length() == each.path().length()) {
                return each.value();
            }
            return new ObjectScope(each.node(), each.value())
                    .get(path.substring(each.path().length() + 1));
        }
        return null;
    }

    private final class View implements QueryView {
        private final String scope;

        /** The subdocument being validated, where the update gives it whole. */
        private final @Nullable Scope whole;

        View(String scope, @Nullable Scope whole) {
            this.scope = scope;
            this.whole = whole;
        }

        @Override
        public @Nullable Object get(String path) {
            if (whole != null) {
                return whole.get(path);
            }
            Object sibling = assigned(Paths.join(scope, path));
            return sibling != null || scope.isEmpty() ? sibling : assigned(path);
        }

        @Override
        public BsonDocument filter() {
            return filter.clone();
        }

        @Override
        public BsonDocument update() {
            return operators.body().clone();
        }
    }
}
