package dev.urva.mongo.internal.update;

import dev.urva.document.QueryView;
import dev.urva.document.Scope;
import dev.urva.internal.plan.Gap;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.validate.ObjectScope;
import dev.urva.internal.validate.Validation;
import dev.urva.mongo.internal.query.CastReport;
import java.time.Instant;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.bson.BsonDocument;
import org.jspecify.annotations.Nullable;

/** An update after casting, with the values that update validators check. */
public record CastUpdate(
        Plan plan,
        BsonDocument filter,
        BsonDocument document,
        List<BsonDocument> arrayFilters,
        List<Assignment> assignments,
        Supplier<Instant> now) {

    public void validate() {
        Validation validation = validation(assignment -> true);
        if (plan.summary().hasCustomRules) {
            new GivenObjects(plan, filter, document, now).validate(validation);
        }
        CastReport.throwInSchemaOrder(plan, validation);
    }

    /** Checks what the outcome cannot show: values for paths whose rules describe input, not the stored form. */
    public void validateRewrittenPaths() {
        CastReport.throwInSchemaOrder(
                plan, validation(assignment -> !assignment.isElement() && assignment.node().declared.rewrittenOnSave));
    }

    private Validation validation(Predicate<Assignment> wanted) {
        Validation validation = new Validation(Validation.Depth.FULL, subdocument -> new View("", subdocument));
        View top = new View("", null);
        for (Assignment each : assignments) {
            String scope = each.target().scope();
            if (wanted.test(each)) {
                boolean sensitive = each.target().sensitive() || each.node().declared.sensitive;
                Scope self = scope.isEmpty() ? top : new View(scope, null);
                validation.at(each.path(), each.node(), each.value(), self, sensitive);
            }
        }
        return validation;
    }

    private @Nullable Object assigned(String given) {
        String path = plan.storedPath(given);
        for (Assignment each : assignments) {
            if (each.isElement() || each.value() == Gap.ABSENT || !Paths.isWithin(path, each.path())) {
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
            return document.clone();
        }
    }
}
