package dev.urva.internal.jakarta;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.rule.Check;
import dev.urva.internal.rule.Checks;
import dev.urva.internal.rule.Rejections;
import dev.urva.internal.rule.Rule;
import jakarta.validation.Constraint;
import jakarta.validation.ReportAsSingleViolation;
import java.lang.annotation.Annotation;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Compiles constraint annotations into rules, and refuses those that it cannot honour.
 *
 * @param provided the provider's checks by constraint and type, as each takes long to make
 * @param host the class that the constraints are declared in
 */
public record Constraints(
        Clock clock,
        Locale locale,
        Interpolator messages,
        Function<Class<?>, ?> validatorFactory,
        Map<Object, Check> provided,
        Groups groups,
        Class<?> host) {
    private static final String PROVIDER = "org.hibernate.validator.";

    public Constraints in(Groups chosen, Class<?> type) {
        return new Constraints(clock, locale, messages, validatorFactory, provided, chosen, type);
    }

    /** Whether an annotation is a constraint, or holds repeated ones. */
    public static boolean isConstraint(Annotation annotation) {
        Class<? extends Annotation> type = annotation.annotationType();
        return type.isAnnotationPresent(Constraint.class)
                || (!type.getName().startsWith("java.")
                        && Attributes.of(annotation).get("value") instanceof Annotation[] repeated
                        && Stream.of(repeated).anyMatch(Constraints::isConstraint));
    }

    public static @Nullable Object attribute(Annotation annotation, String name) {
        return Attributes.of(annotation).get(name);
    }

    /** Returns the constraints among some annotations, with repeated ones unpacked. */
    public static List<Annotation> among(Collection<Annotation> annotations) {
        List<Annotation> found = new ArrayList<>();
        for (Annotation annotation : annotations) {
            Class<? extends Annotation> type = annotation.annotationType();
            if (type.isAnnotationPresent(Constraint.class)) {
                found.add(annotation);
            } else if (type.getName().startsWith("jakarta.validation.groups.ConvertGroup")
                    || type.getName().endsWith(".GroupSequenceProvider")) {
                throw new IllegalArgumentException("@" + type.getSimpleName()
                        + " is not supported; name the groups on the model or the call, or use @GroupSequence");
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
            int stage = groups.stageOf(
                    attributes.get("groups") instanceof Class<?>[] named ? List.of(named) : List.of(), host);
            // One that is left out is compiled too, so that its faults show when the model is made.
            for (Rule rule : compile(attributes, valueType)) {
                if (stage != Groups.LEFT_OUT) {
                    rules.add(rule.atStage(stage));
                }
            }
        }
        return rules;
    }

    private List<Rule> compile(Attributes constraint, Class<?> valueType) {
        String kind = constraint.type().getSimpleName();
        if (constraint.type().getName().startsWith(PROVIDER)) {
            Check check = provided.computeIfAbsent(
                    List.of(constraint.key(), valueType),
                    unused -> ProvidedConstraints.check(constraint, valueType, locale));
            return List.of(custom(kind, check, Rule.Wording.fixed("must satisfy " + constraint.name())));
        }
        Rule.Wording wording = messages.compile(constraint);
        if (StandardConstraints.covers(constraint.type())) {
            List<Check> checks = new StandardConstraints(constraint, valueType, clock).checks();
            return checks.stream()
                    .map(check -> check instanceof Checks.NotNull || check instanceof Checks.NotEmpty
                            ? Rule.of(kind, check, wording).seeingAbsent()
                            : Rule.of(kind, check, wording))
                    .toList();
        }
        List<Rule> rules = new ArrayList<>();
        constraint.parts().forEach(part -> rules.addAll(compile(part, valueType)));
        if (constraint.type().isAnnotationPresent(ReportAsSingleViolation.class)) {
            rules.replaceAll(rule -> asSingleViolation(rule, kind, wording));
        }
        Class<?>[] validators =
                constraint.type().getAnnotation(Constraint.class).validatedBy();
        if (validators.length > 0) {
            Check check = new CustomConstraint(
                    constraint, CustomConstraint.choose(constraint, validators, valueType), wording, this);
            rules.add(custom(kind, check, wording));
        } else if (rules.isEmpty()) {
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
        Check inOneWording = (value, self) -> {
            try {
                return check.test(value, self);
            } catch (Rejections ownWords) {
                return false;
            }
        };
        return custom(kind, inOneWording, wording);
    }

    private static Rule custom(String kind, Check check, Rule.Wording wording) {
        return Rule.custom(check, false).withKind(kind).withWording(wording).seeingAbsent();
    }
}
