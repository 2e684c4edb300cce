package dev.urva.spring.internal.mapping;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.mapping.Dialect;
import dev.urva.internal.mapping.MappedPath;
import dev.urva.internal.mapping.Property;
import dev.urva.internal.scalar.Basic;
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
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;

/** Gives the four auditing annotations their roles. The engine stamps a model's own fields, on every write. */
record AuditedFields(MappingSettings mappingSettings) {
    private static final List<String> ROLES = List.of(
            SpringAnnotations.CREATED_DATE,
            SpringAnnotations.MODIFIED_DATE,
            SpringAnnotations.CREATED_BY,
            SpringAnnotations.MODIFIED_BY);

    static boolean isTime(SpringAnnotations annotations) {
        return annotations.has(SpringAnnotations.CREATED_DATE) || annotations.has(SpringAnnotations.MODIFIED_DATE);
    }

    /** Returns a form of the field's type that an instant can be cast to. */
    ScalarType timeOf(Class<?> type, @Nullable ScalarType form) {
        ScalarType plain = ScalarType.of(type);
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
        return new CustomForm(
                form.label(),
                type,
                form.stored(),
                form.adjustsOwnValues(),
                value -> form.cast(value instanceof Instant now ? ofInstant.apply(now) : value),
                form::toBson);
    }

    /** A stored date also arrives as an instant, at midnight. It is passed on, so that it loads as in any other field. */
    private Object dateOf(Instant instant, ScalarType form) {
        return form.stored() == Basic.DATE && instant.equals(instant.truncatedTo(ChronoUnit.DAYS))
                ? instant
                : LocalDate.ofInstant(instant, mappingSettings.zone);
    }

    /** Without an auditor, the application fills the author fields itself. */
    private boolean holds(String role, SpringAnnotations annotations) {
        return annotations.has(role)
                && (isTime(annotations) ? mappingSettings.setsDates : mappingSettings.auditor != null);
    }

    Dialect.Auditing of(List<Property> fields) {
        List<Property> stored = fields.stream().filter(Property::isStored).toList();
        String createdBy = fieldOf(SpringAnnotations.CREATED_BY, stored);
        String updatedBy = fieldOf(SpringAnnotations.MODIFIED_BY, stored);
        return new Dialect.Auditing(
                fieldOf(SpringAnnotations.CREATED_DATE, stored),
                fieldOf(SpringAnnotations.MODIFIED_DATE, stored),
                createdBy,
                updatedBy,
                createdBy != null || updatedBy != null ? this::author : () -> null,
                stored.stream()
                        .map(SpringAnnotations::of)
                        .anyMatch(each ->
                                each.has(SpringAnnotations.CREATED_DATE) || each.has(SpringAnnotations.CREATED_BY)),
                mappingSettings.modifiesOnCreation);
    }

    private @Nullable String fieldOf(String role, List<Property> fields) {
        List<Property> found = fields.stream()
                .filter(field -> holds(role, SpringAnnotations.of(field)))
                .toList();
        if (found.size() > 1) {
            throw new IllegalArgumentException(
                    found.get(1).field().getDeclaringClass().getSimpleName() + "."
                            + found.get(1).name() + ": @" + ClassUtils.getShortName(role)
                            + " belongs on one field, and `" + found.get(0).storedName() + "` has it already");
        }
        return found.isEmpty() ? null : found.get(0).storedName();
    }

    private @Nullable Object author() {
        return requireNonNull(mappingSettings.auditor).get().orElse(null);
    }

    /** Returns what stamps the embedded objects; null if none has such a field. As in Spring Data, those in collections are left alone. */
    @Nullable
    UnaryOperator<Object> embeddedStamper(MappedPath root) {
        Map<MappedPath, String> roles = new HashMap<>();
        findRoles(root, false, new HashSet<>(), roles);
        return roles.isEmpty() ? null : value -> stamped(root, value, roles, mappingSettings.clock.instant(), 1);
    }

    private void findRoles(MappedPath holder, boolean isInside, Set<MappedPath> seen, Map<MappedPath, String> roles) {
        for (MappedPath owner : holder.classes().filter(seen::add).toList()) {
            for (String name : owner.fieldNames()) {
                MappedPath field = requireNonNull(owner.at(name));
                ROLES.stream()
                        .filter(role -> isInside && holds(role, new SpringAnnotations(field.annotations())))
                        .forEach(role -> roles.put(field, role));
                findRoles(field, true, seen, roles);
            }
        }
    }

    private Object stamped(MappedPath path, Object given, Map<MappedPath, String> roles, Instant now, int level) {
        MappedPath owner = path.classOf(given, level);
        Object holder = given;
        for (String name : owner.fieldNames()) {
            MappedPath field = requireNonNull(owner.at(name));
            Object held = owner.get(holder, name);
            String role = roles.get(field);
            Object next = role != null
                    ? stamp(role, held, now)
                    : held != null && field.isObject() ? stamped(field, held, roles, now, level + 1) : null;
            holder = next == null ? holder : owner.with(holder, name, next);
        }
        return holder;
    }

    /** Returns null where the field keeps what it holds. */
    private @Nullable Object stamp(String role, @Nullable Object held, Instant now) {
        boolean isOfCreation = role.equals(SpringAnnotations.CREATED_DATE) || role.equals(SpringAnnotations.CREATED_BY);
        if (isOfCreation && held != null && !held.equals(0L)) {
            return null;
        }
        return role.equals(SpringAnnotations.CREATED_DATE) || role.equals(SpringAnnotations.MODIFIED_DATE)
                ? now
                : author();
    }
}
