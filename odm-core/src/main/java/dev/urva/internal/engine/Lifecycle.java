package dev.urva.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.urva.error.ValidationException;
import dev.urva.error.ValidationResult;
import dev.urva.hook.Event;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The steps that a document or mapped object goes through: hooks in their order, validation and stamping. */
public final class Lifecycle {
    private static final ValidationResult VALID = ValidationResult.of(List.of(), 0);

    private Lifecycle() {}

    public static Hooks hooksOf(Plan plan, Object value) {
        return (value instanceof DocImpl doc ? doc.plan : plan).spec.hooks;
    }

    /** Casts input into a document, or into a mapped object if it can make one. */
    public static Object create(Plan plan, Map<String, ?> input) {
        Object value = requireNonNull(plan.root().cast(requireNonNull(input, "input"), 0));
        if (value instanceof Miscast) {
            throw new ValidationException(Validation.of(plan, value, Validation.Depth.SYNC));
        }
        return value;
    }

    public static ValidationResult validateSync(Plan plan, Object value) {
        return plan.vouchesFor(value)
                ? VALID
                : Validation.of(plan, Settling.COPYING.of(plan, value), Validation.Depth.SYNC);
    }

    /** Runs the validate hooks around all rules, and returns the value as the hooks left it. */
    public static Object validate(Plan plan, Object given, Validation.Depth depth) {
        return validate(plan, given, depth, Settling.COPYING);
    }

    public static Object validate(Plan plan, Object given, Validation.Depth depth, Settling settling) {
        Hooks hooks = hooksOf(plan, given);
        if (!hooks.has(Event.VALIDATE) && !plan.facts().hasLiveChildren && plan.vouchesFor(given)) {
            return given;
        }
        try {
            Object value = hooks.pre(Event.VALIDATE, given);
            List<DocImpl> children = preOnChildren(Event.VALIDATE, value, false);
            Object settled = settling.of(plan, value);
            try {
                Validation.of(plan, settled, depth, settling.precedent).throwIfInvalid();
            } catch (ValidationException e) {
                throw failedOnChildren(Event.VALIDATE, children, e);
            }
            postOnChildren(Event.VALIDATE, children);
            hooks.post(Event.VALIDATE, settled);
            return settled;
        } catch (RuntimeException e) {
            throw hooks.failed(Event.VALIDATE, given, e);
        }
    }

    /** Runs the pre hooks of the subdocuments, and returns those. */
    public static List<DocImpl> preOnChildren(Event.Lifecycle event, Object value, boolean deepestFirst) {
        List<DocImpl> children = children(value, deepestFirst);
        for (DocImpl child : children) {
            child.plan.spec.hooks.pre(event, child);
        }
        return children;
    }

    public static void postOnChildren(Event.Lifecycle event, List<DocImpl> children) {
        for (DocImpl child : children) {
            child.plan.spec.hooks.post(event, child);
        }
    }

    public static RuntimeException failedOnChildren(
            Event.Lifecycle event, List<DocImpl> children, RuntimeException error) {
        RuntimeException current = error;
        for (DocImpl child : children) {
            current = child.plan.spec.hooks.failed(event, child, current);
        }
        return current;
    }

    /** Runs the load hooks, and returns the value as they left it. */
    public static Object loaded(Plan plan, Object given) {
        Hooks hooks = hooksOf(plan, given);
        try {
            Object value = hooks.pre(Event.LOAD, given);
            postOnChildren(Event.LOAD, preOnChildren(Event.LOAD, value, true));
            hooks.post(Event.LOAD, value);
            return value;
        } catch (RuntimeException e) {
            throw hooks.failed(Event.LOAD, given, e);
        }
    }

    /** Lists the subdocuments, if any of them has hooks or timestamps. */
    public static List<DocImpl> children(Object value, boolean deepestFirst) {
        if (!(value instanceof DocImpl doc) || !doc.plan.facts().hasLiveChildren) {
            return List.of();
        }
        List<DocImpl> found = new ArrayList<>();
        doc.forEachChild(child -> collect(child, deepestFirst, found));
        return found;
    }

    private static void collect(Container container, boolean deepestFirst, List<DocImpl> found) {
        if (container instanceof DocImpl doc && !deepestFirst) {
            found.add(doc);
        }
        container.forEachChild(child -> collect(child, deepestFirst, found));
        if (container instanceof DocImpl doc && deepestFirst) {
            found.add(doc);
        }
    }

    /** Sets the timestamps of each new or changed document in a value, subdocuments included. */
    public static void stampDocuments(@Nullable Object value, Supplier<Instant> now) {
        if (!(value instanceof Container container)) {
            return;
        }
        if (!(container instanceof DocImpl doc)) {
            container.forEachChild(child -> stampDocuments(child, now));
            return;
        }
        if (doc.plan.facts().hasLiveChildren) {
            doc.forEachChild(child -> stampDocuments(child, now));
        }
        Blueprint spec = doc.plan.spec;
        if (spec.updatedAt == null || !(doc.isNew || doc.isModified())) {
            return;
        }
        if (doc.isNew && spec.createdAt != null && doc.get(spec.createdAt) == null) {
            with(doc.plan, doc, spec.createdAt, now.get());
        }
        with(doc.plan, doc, spec.updatedAt, now.get());
    }

    /** Sets a top-level path past its immutability: in place in a document or mutable object, and otherwise in a copy. */
    public static Object with(Plan base, Object holder, String name, @Nullable Object input) {
        Plan plan = base.planOf(holder);
        int slot = plan.slotOf(name);
        if (slot < 0) {
            throw Inputs.unknownPath(name);
        }
        Object value = plan.nodes[slot].cast(input, 1);
        if (value instanceof Miscast) {
            Validation.castErrors(name, plan.nodes[slot], value, plan.nodes[slot].declared.sensitive)
                    .throwIfInvalid();
        }
        if (holder instanceof DocImpl doc) {
            doc.put(slot, value);
            return doc;
        }
        Binding binding = requireNonNull(plan.binding);
        if (binding.isMutable()) {
            binding.set(holder, slot, value);
            return holder;
        }
        return Objects.equals(binding.get(holder, slot), value) ? holder : binding.with(holder, slot, value);
    }

    /** Returns the value of a top-level path, or null if it has none. */
    public static @Nullable Object valueOf(Plan base, Object holder, @Nullable String name) {
        Plan plan = base.planOf(holder);
        int slot = plan.slotOf(name);
        Object value = slot < 0 ? null : Miscast.visible(plan.valueAt(holder, slot));
        return value instanceof Gap ? null : value;
    }
}
