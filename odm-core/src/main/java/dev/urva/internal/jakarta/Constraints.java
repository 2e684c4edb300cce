package dev.urva.internal.jakarta;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.rule.Check;
import dev.urva.internal.rule.Checks;
import dev.urva.internal.rule.Rejections;
import dev.urva.internal.rule.Rule;
import jakarta.validation.Constraint;
import jakarta.validation.GroupSequence;
import jakarta.validation.ReportAsSingleViolation;
import java.lang.annotation.Annotation;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;

/** Compiles constraint annotations into rules, and refuses those that it cannot honour. */
public record Constraints(Clock clock, Interpolator messages, Function<Class<?>, ?> validatorFactory) {

    /** Returns the constraints among some annotations, with repeated ones unpacked. */
    public static List<Annotation> among(Collection<Annotation> annotations) {
        List<Annotation> found = new ArrayList<>();
        for (Annotation annotation : annotations) {
            Class<? extends Annotation> type = annotation.annotationType();
            if (type.isAnnotationPresent(Constraint.class)) {
                found.add(annotation);
            } else if (type.getName().startsWith("jakarta.validation.groups.ConvertGroup")
                    || type == GroupSequence.class
                    || type.getName().endsWith(".GroupSequenceProvider")) {
                throw new IllegalArgumentException(
                        "@" + type.getSimpleName() + " is not supported, as every write checks all rules; remove it");
            } else if (type.getName().startsWith("javax.validation.")) {
                throw new IllegalArgumentException(
                        "@" + type.getName() + " is from the old API; import it from jakarta.validation");
            } else if (!type.getName().startsWith("java.")
                    && Attributes.of(annotation).get("value") instanceof Annotation[] repeated) {
                found.addAll(among(List.of(repeated)));
            }
        }
        return found;
    }

    /** Returns the rules of the constraints among some annotations, for values of a boxed type. */
    public List<Rule> compile(Collection<Annotation> annotations, Class<?> valueType) {
        List<Rule> rules = new ArrayList<>();
        for (Annotation constraint : among(annotations)) {
            Attributes attributes = Attributes.of(constraint);
            if (attributes.get("groups") instanceof Class<?>[] groups
                    && groups.length > 0
                    && !List.of(groups).contains(jakarta.validation.groups.Default.class)) {
                throw new IllegalArgumentException(
                        attributes.name()
                                + " names a validation group, but every write checks all rules; remove the group, or add Default to it");
            }
            rules.addAll(compile(attributes, valueType));
        }
        return rules;
    }

    private List<Rule> compile(Attributes constraint, Class<?> valueType) {
        String kind = constraint.type().getSimpleName();
        Rule.Wording wording = messages.compile(constraint);
        if (StandardConstraints.covers(constraint.type())) {
            List<Check> checks = new StandardConstraints(constraint, valueType, clock).checks();
            return checks.stream()
                    .map(check -> check instanceof Checks.NotNull || check instanceof Checks.NotEmpty
                            ? Rule.of(kind, check, wording, Rule.Trait.SEES_ABSENT)
                            : Rule.of(kind, check, wording))
                    .toList();
        }
        List<Rule> rules = new ArrayList<>();
        for (Attributes part : constraint.parts()) {
            rules.addAll(compile(part, valueType));
        }
        if (constraint.type().isAnnotationPresent(ReportAsSingleViolation.class)) {
            rules.replaceAll(rule -> asSingleViolation(rule, kind, wording));
        }
        Class<?>[] validators =
                constraint.type().getAnnotation(Constraint.class).validatedBy();
        if (validators.length > 0) {
            Check check = new CustomConstraint(
                    constraint, CustomConstraint.choose(constraint, validators, valueType), wording, this);
            rules.add(Rule.of(kind, check, wording, Rule.Trait.SEES_ABSENT, Rule.Trait.CUSTOM));
        } else if (rules.isEmpty() || constraint.type().getName().equals("org.hibernate.validator.constraints.URL")) {
            throw new IllegalArgumentException(constraint.name()
                    + " names no validator in validatedBy; use a standard constraint, or add the rule in code");
        }
        return rules;
    }

    private static Rule asSingleViolation(Rule part, String kind, Rule.Wording wording) {
        if (!part.isCustom()) {
            return part.withKind(kind).withWording(wording);
        }
        Check check = requireNonNull(part.check());
        return Rule.of(
                kind,
                (value, self) -> {
                    try {
                        return check.test(value, self);
                    } catch (Rejections ownWords) {
                        return false;
                    }
                },
                wording,
                Rule.Trait.SEES_ABSENT,
                Rule.Trait.CUSTOM);
    }
}
