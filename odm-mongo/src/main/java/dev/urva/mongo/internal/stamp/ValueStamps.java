package dev.urva.mongo.internal.stamp;

import static java.util.Objects.requireNonNull;

import dev.urva.document.Doc;
import dev.urva.error.FieldError;
import dev.urva.error.ValidationException;
import dev.urva.error.ValidationResult;
import dev.urva.error.ValidatorError;
import dev.urva.internal.cast.Caster;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.lifecycle.Stamper;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Plan;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.bson.BsonDocument;
import org.jspecify.annotations.Nullable;

/** Gives a whole value its id, version, times and author. A document or mutable object is changed in place, and any other is copied. */
public final class ValueStamps {
    private ValueStamps() {}

    public static Object ofNew(Plan base, Object given, Stamper stamper) {
        Plan plan = base.planOf(given);
        Blueprint spec = plan.spec;
        Object value = given;
        Node id = spec.paths.get(Plan.ID);
        boolean lacksId = plan.valueOf(value, Plan.ID) == null;
        if (id != null && id.declared.defaultValue != null && lacksId) {
            value = Stamper.with(plan, value, Plan.ID, Caster.defaultOf(id, 1));
        }
        if (spec.versionKey != null && isUnset(plan, value, spec.versionKey)) {
            value = Stamper.with(plan, value, spec.versionKey, isPrimitive(plan, spec.versionKey) ? 1 : 0);
        }
        if (value instanceof Doc) {
            stamper.onDocuments(plan.root(), value);
            return value;
        }
        boolean restamps = spec.creationMayChange && (lacksId || spec.versionKey != null);
        Object author = spec.author.get();
        if (spec.createdAt != null && stamper.isOn() && (restamps || isUnset(plan, value, spec.createdAt))) {
            value = Stamper.with(plan, value, spec.createdAt, stamper.now().get());
        }
        if (spec.createdBy != null && author != null && (restamps || isUnset(plan, value, spec.createdBy))) {
            value = Stamper.with(plan, value, spec.createdBy, author);
        }
        if (spec.updatedBy != null && author != null && spec.stampsChangeOnInsert) {
            value = Stamper.with(plan, value, spec.updatedBy, author);
        }
        return spec.updatedAt == null
                        || !spec.stampsChangeOnInsert
                        || !stamper.stampsChange(!spec.creationMayChange && !isUnset(plan, value, spec.updatedAt))
                ? value
                : Stamper.with(plan, value, spec.updatedAt, stamper.now().get());
    }

    /** A replacement is stamped as a new value is, but always with the time of this change. */
    public static Object ofReplacement(Plan plan, Object given, Stamper stamper) {
        Object value = ofNew(plan, given, stamper);
        return stamper.isOn() && plan.spec.updatedAt != null
                ? Stamper.with(plan, value, plan.spec.updatedAt, stamper.now().get())
                : value;
    }

    /** Gives an object the stamps of its stored document, in place of those that its caller may not set. */
    public static Object ofStored(Plan base, Object given, Object loaded, Stamper stamper) {
        Plan plan = base.planOf(given);
        return copied(
                base,
                given,
                loaded,
                name -> isUnset(plan, given, name)
                        || (plan.spec.isBookkeeping(name) ? !plan.spec.creationMayChange : stamper.isOn()));
    }

    /** Gives an object some of another's times, and its author of creation. */
    public static Object copied(Plan base, Object to, Object from, Predicate<String> wanted) {
        Blueprint spec = base.planOf(to).spec;
        Object value = to;
        for (String name : Arrays.asList(spec.createdAt, spec.createdBy, spec.updatedAt)) {
            value = name != null && wanted.test(name)
                    ? Stamper.with(base, value, name, base.valueOf(from, name))
                    : value;
        }
        return value;
    }

    /** Stamps a changed object, and the document that is to be stored for it. */
    public static Object ofChanged(Plan plan, Object given, BsonDocument document, Stamper stamper) {
        Blueprint spec = plan.spec;
        Object value = stamper.isOn() ? stamped(plan, given, document, spec.updatedAt, stamper.now()) : given;
        Object author = spec.author.get();
        value = author == null ? value : stamped(plan, value, document, spec.updatedBy, () -> author);
        return stamped(
                plan,
                value,
                document,
                spec.versionKey,
                () -> (Versions.of(plan, given) instanceof Number held ? held.longValue() : 0) + 1);
    }

    private static Object stamped(
            Plan plan, Object given, BsonDocument document, @Nullable String name, Supplier<?> stamp) {
        if (name == null) {
            return given;
        }
        Object value = Stamper.with(plan, given, name, stamp.get());
        document.put(name, Encoder.toBson(requireNonNull(plan.spec.paths.get(name)), plan.valueOf(value, name)));
        return value;
    }

    /** Whether a rule can see a time or an author, so that setting one after validation may break it. */
    public static boolean mayBreakRules(Plan plan) {
        Blueprint spec = plan.spec;
        for (String name : Arrays.asList(spec.createdAt, spec.updatedAt, spec.updatedBy)) {
            Node node = name == null ? null : spec.paths.get(name);
            if (node != null
                    && (plan.summary().spanningRule != null || !node.rules().isEmpty())) {
                return true;
            }
        }
        return false;
    }

    public static boolean isUnset(Plan plan, Object value, @Nullable String name) {
        Object held = plan.valueOf(value, name);
        return held == null || (isPrimitive(plan, name) && ((Number) held).longValue() == 0);
    }

    private static boolean isPrimitive(Plan plan, @Nullable String name) {
        return requireNonNull(plan.spec.paths.get(name)).declared.primitive;
    }

    /** Without this the server would make up an ObjectId, which the schema's type of id could not read. */
    public static void requireId(Plan base, Object value) {
        if (base.planOf(value).slotOf(Plan.ID) >= 0 && base.valueOf(value, Plan.ID) == null) {
            FieldError missing = new ValidatorError("required", Plan.ID, null, "Path `_id` is required.", null);
            throw new ValidationException(ValidationResult.of(List.of(missing), 0));
        }
    }

    /** Whether the plan makes ids that no other writer can have. */
    public static boolean generatesIds(Plan plan) {
        Node id = plan.spec.paths.get(Plan.ID);
        return id != null && id.declared.generated;
    }
}
