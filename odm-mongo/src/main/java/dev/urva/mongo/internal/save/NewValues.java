package dev.urva.mongo.internal.save;

import static java.util.Objects.requireNonNull;

import dev.urva.document.Doc;
import dev.urva.error.FieldError;
import dev.urva.error.ValidationException;
import dev.urva.error.ValidationResult;
import dev.urva.error.ValidatorError;
import dev.urva.internal.cast.Caster;
import dev.urva.internal.lifecycle.Stamper;
import dev.urva.internal.lifecycle.Stamps;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Plan;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Gives a value that is about to be inserted its id, version, timestamps and author. */
public final class NewValues {
    private NewValues() {}

    /** Changes a document or mutable object in place, and returns a copy of any other. */
    public static Object stamped(Plan base, Object given, Stamper stamper) {
        Plan plan = base.planOf(given);
        Blueprint spec = plan.spec;
        Object value = given;
        Node id = spec.paths.get(Plan.ID);
        boolean lacksId = plan.valueOf(value, Plan.ID) == null;
        if (id != null && id.declared.defaultValue != null && lacksId) {
            value = Stamps.with(plan, value, Plan.ID, Caster.defaultOf(id, 1));
        }
        if (spec.versionKey != null && isUnversioned(plan, value)) {
            value = Stamps.with(plan, value, spec.versionKey, isPrimitive(plan, spec.versionKey) ? 1 : 0);
        }
        if (value instanceof Doc) {
            stamper.onDocuments(plan.root(), value);
            return value;
        }
        boolean restamps = spec.creationMayChange && (lacksId || spec.versionKey != null);
        Object author = spec.author.get();
        if (spec.createdAt != null && stamper.isOn() && (restamps || isUnset(plan, value, spec.createdAt))) {
            value = Stamps.with(plan, value, spec.createdAt, stamper.now().get());
        }
        if (spec.createdBy != null && author != null && (restamps || isUnset(plan, value, spec.createdBy))) {
            value = Stamps.with(plan, value, spec.createdBy, author);
        }
        if (spec.updatedBy != null && author != null && spec.stampsChangeOnInsert) {
            value = Stamps.with(plan, value, spec.updatedBy, author);
        }
        return spec.updatedAt == null
                        || !spec.stampsChangeOnInsert
                        || !stamper.stampsChange(!spec.creationMayChange && !isUnset(plan, value, spec.updatedAt))
                ? value
                : Stamps.with(plan, value, spec.updatedAt, stamper.now().get());
    }

    /** Whether the value's version says that it has never been stored. */
    static boolean isUnversioned(Plan plan, Object value) {
        return isUnset(plan, value, plan.spec.versionKey);
    }

    static boolean isUnset(Plan plan, Object value, @Nullable String name) {
        Object held = plan.valueOf(value, name);
        return held == null || (isPrimitive(plan, name) && ((Number) held).longValue() == 0);
    }

    private static boolean isPrimitive(Plan plan, @Nullable String name) {
        return requireNonNull(plan.spec.paths.get(name)).declared.primitive;
    }

    /** Without this the server would make up an ObjectId, which the schema's type of id could not read. */
    static void requireId(Plan base, Object value) {
        if (base.planOf(value).slotOf(Plan.ID) >= 0 && base.valueOf(value, Plan.ID) == null) {
            FieldError missing = new ValidatorError("required", Plan.ID, null, "Path `_id` is required.", null);
            throw new ValidationException(ValidationResult.of(List.of(missing), 0));
        }
    }

    /** Whether the plan makes ids that no other writer can have. */
    static boolean generatesIds(Plan plan) {
        Node id = plan.spec.paths.get(Plan.ID);
        return id != null && id.declared.generated;
    }
}
