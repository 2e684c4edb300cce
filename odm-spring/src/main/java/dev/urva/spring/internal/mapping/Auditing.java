package dev.urva.spring.internal.mapping;

import static java.util.Objects.requireNonNull;

import dev.urva.hook.Event;
import dev.urva.internal.hook.Hooks;
import dev.urva.internal.lifecycle.Stamps;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Gap;
import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.Defined;
import dev.urva.internal.scalar.JavaScalars;
import dev.urva.internal.scalar.ScalarType;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;

/** Gives the four auditing annotations their roles. The engine stamps a model's own fields, on every write. */
record Auditing(MappingSettings mappingSettings) {
    private static final List<String> MARKS = List.of(
            SpringAnnotations.CREATED_DATE,
            SpringAnnotations.MODIFIED_DATE,
            SpringAnnotations.CREATED_BY,
            SpringAnnotations.MODIFIED_BY);

    static boolean isTime(SpringAnnotations annotations) {
        return annotations.has(SpringAnnotations.CREATED_DATE) || annotations.has(SpringAnnotations.MODIFIED_DATE);
    }

    /** Returns a form of the field's type that an instant can be cast to. */
    ScalarType timeOf(Class<?> type, @Nullable ScalarType form) {
        ScalarType plain = JavaScalars.of(type);
        if (form == null
                || plain == null
                || type == LocalTime.class
                || (type != Long.class && plain.stored() != Basic.DATE)) {
            throw new IllegalArgumentException(
                    "@CreatedDate and @LastModifiedDate belong on a date, a point in time or a long");
        }
        if (type == Long.class || (form.stored() == Basic.DATE && type != LocalDate.class)) {
            return form;
        }
        Function<Instant, Object> ofInstant = now -> type == LocalDate.class
                ? dateOf(now, form)
                : type == LocalDateTime.class
                        ? LocalDateTime.ofInstant(now, mappingSettings.zone)
                        : requireNonNull(plain.cast(now));
        return new Defined(
                form.label(),
                type,
                form.stored(),
                form.adjustsOwnValues(),
                value -> form.cast(value instanceof Instant now ? ofInstant.apply(now) : value),
                form::toBson);
    }

    /** A stored date comes as an instant too, and must read as it does in any other field. */
    private Object dateOf(Instant instant, ScalarType form) {
        return form.stored() == Basic.DATE && instant.equals(instant.truncatedTo(ChronoUnit.DAYS))
                ? instant
                : LocalDate.ofInstant(instant, mappingSettings.zone);
    }

    /** With nobody to ask for the author, those fields are the application's own to fill. */
    private boolean holds(String annotation, SpringAnnotations annotations) {
        return annotations.has(annotation)
                && (isTime(annotations) ? mappingSettings.setsDates : mappingSettings.auditor != null);
    }

    void declare(String name, SpringAnnotations annotations, Blueprint owner) {
        owner.createdAt = role(SpringAnnotations.CREATED_DATE, annotations, owner.createdAt, name);
        owner.updatedAt = role(SpringAnnotations.MODIFIED_DATE, annotations, owner.updatedAt, name);
        owner.createdBy = role(SpringAnnotations.CREATED_BY, annotations, owner.createdBy, name);
        owner.updatedBy = role(SpringAnnotations.MODIFIED_BY, annotations, owner.updatedBy, name);
        owner.creationMayChange |=
                annotations.has(SpringAnnotations.CREATED_DATE) || annotations.has(SpringAnnotations.CREATED_BY);
        owner.stampsChangeOnInsert = mappingSettings.modifiesOnCreation;
    }

    private @Nullable String role(
            String annotation, SpringAnnotations annotations, @Nullable String taken, String name) {
        if (!holds(annotation, annotations)) {
            return taken;
        }
        if (taken != null) {
            throw new IllegalArgumentException("@" + ClassUtils.getShortName(annotation)
                    + " belongs on one field, and `" + taken + "` has it already");
        }
        return name;
    }

    void settle(Blueprint spec) {
        if (spec.createdBy != null || spec.updatedBy != null) {
            spec.author = this::author;
        }
    }

    private @Nullable Object author() {
        return requireNonNull(mappingSettings.auditor).get().orElse(null);
    }

    /** Has a save stamp the embedded objects too. As in Spring Data, those in collections are left alone. */
    void reachInside(Plan root) {
        Map<Node, String> roles = new HashMap<>();
        findRoles(root.root(), false, new HashSet<>(), roles);
        if (!roles.isEmpty()) {
            Hooks stamping = Hooks.NONE.withChange(
                    Event.VALIDATE, value -> stamped(root, value, roles, mappingSettings.clock.instant(), 1));
            Nodes.plansOf(root.root()).forEach(plan -> plan.spec.hooks = stamping.followedBy(plan.spec.hooks));
        }
    }

    private void findRoles(Node holder, boolean isInside, Set<Plan> seen, Map<Node, String> roles) {
        for (Plan plan : Nodes.plansOf(holder).filter(seen::add).toList()) {
            for (Node node : plan.nodes) {
                MARKS.stream()
                        .filter(annotation ->
                                isInside && holds(annotation, new SpringAnnotations(node.declared.annotations)))
                        .forEach(annotation -> roles.put(node, annotation));
                findRoles(node, true, seen, roles);
            }
        }
    }

    private Object stamped(Plan base, Object given, Map<Node, String> roles, Instant now, int level) {
        Limits.checkDepth(level);
        Plan plan = base.planOf(given);
        Object holder = given;
        for (int slot = 0; slot < plan.nodes.length; slot++) {
            Object held = plan.valueAt(holder, slot);
            String role = roles.get(plan.nodes[slot]);
            if (role != null) {
                boolean isKept =
                        (role.equals(SpringAnnotations.CREATED_DATE) || role.equals(SpringAnnotations.CREATED_BY))
                                && held != Gap.ABSENT
                                && !Objects.equals(held, 0L);
                Object stamp = isKept
                        ? null
                        : role.equals(SpringAnnotations.CREATED_DATE) || role.equals(SpringAnnotations.MODIFIED_DATE)
                                ? now
                                : author();
                holder = stamp == null ? holder : Stamps.with(plan, holder, plan.names[slot], stamp);
            } else if (plan.nodes[slot] instanceof ObjectNode inner && held != null && held != Gap.ABSENT) {
                holder = plan.binding.with(holder, slot, stamped(inner.plan(), held, roles, now, level + 1));
            }
        }
        return holder;
    }
}
