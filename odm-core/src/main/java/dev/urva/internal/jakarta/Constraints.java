package dev.urva.internal.jakarta;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.reflect.Bytecode;
import dev.urva.internal.reflect.TypeUse;
import dev.urva.internal.rule.Check;
import dev.urva.internal.rule.Checks;
import dev.urva.internal.rule.Rejections;
import dev.urva.internal.rule.Rule;
import jakarta.validation.Constraint;
import jakarta.validation.ConstraintValidatorContext;
import jakarta.validation.ReportAsSingleViolation;
import jakarta.validation.Valid;
import jakarta.validation.groups.ConvertGroup;
import jakarta.validation.metadata.ConstraintDescriptor;
import jakarta.validation.valueextraction.Unwrapping;
import java.lang.annotation.Annotation;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Compiles constraint annotations into rules, and refuses those that it cannot honour.
 *
 * @param compiled the rules by constraint and type, so that each validator is made once
 * @param host the class of the object that has the constraints
 * @param declaring the class or supertype that they are written in
 */
public record Constraints(
        ProviderRules setup, Map<Object, List<Rule>> compiled, Groups groups, Class<?> host, Class<?> declaring) {
    public Constraints in(Groups chosen, Class<?> type) {
        return new Constraints(setup, compiled, chosen, type, type);
    }

    public Constraints declaredIn(Class<?> type) {
        return new Constraints(setup, compiled, groups, host, type);
    }

    /** Whether an annotation is a constraint, or holds repeated ones. */
    public static boolean isConstraint(Annotation annotation) {
        return unpacked(List.of(annotation))
                .anyMatch(each -> each.annotationType().isAnnotationPresent(Constraint.class));
    }

    /** Whether an annotation says how the objects in a value are validated. */
    public static boolean isCascade(Annotation annotation) {
        return annotation instanceof Valid
                || annotation instanceof ConvertGroup
                || annotation instanceof ConvertGroup.List;
    }

    public static boolean isStandard(Annotation constraint) {
        return StandardConstraints.covers(constraint.annotationType());
    }

    public static @Nullable Object attribute(Annotation annotation, String name) {
        return Attributes.of(annotation).get(name);
    }

    /** Returns a constraint whose message ends in a note. */
    public static Annotation withNote(Annotation constraint, String note) {
        Attributes copy = Attributes.of(constraint);
        copy.values().computeIfPresent("message", (name, message) -> message + note);
        return copy.toAnnotation();
    }

    /** Puts repeated annotations in place of those that hold them. */
    public static Stream<Annotation> unpacked(Collection<Annotation> annotations) {
        return annotations.stream().flatMap(annotation -> {
            Class<? extends Annotation> type = annotation.annotationType();
            return !type.isAnnotationPresent(Constraint.class)
                            && type != Constraint.class
                            && !type.getName().startsWith("java.")
                            && attribute(annotation, "value") instanceof Annotation[] repeated
                    ? unpacked(List.of(repeated))
                    : Stream.of(annotation);
        });
    }

    /** Returns the constraints among some annotations, with repeated ones unpacked. */
    public static List<Annotation> among(Collection<Annotation> annotations) {
        for (Annotation annotation : annotations) {
            if (annotation.annotationType().getName().startsWith("javax.validation.")) {
                throw new IllegalArgumentException(
                        "@" + annotation.annotationType().getName()
                                + " is from the old API; import it from jakarta.validation");
            }
        }
        return unpacked(annotations).filter(Constraints::isConstraint).toList();
    }

    public NeedsProvider refusal(String reason) {
        return setup.provider.refusal(reason, host);
    }

    /** Returns the stage of what is in some groups, or {@link Groups#LEFT_OUT}. */
    public int stageOf(Collection<Class<?>> declared) {
        return groups.stageOf(declared, host, declaring);
    }

    public int stageOf(Annotation constraint) {
        return stageOf(Attributes.of(constraint).classes("groups"));
    }

    /** Returns the rules of the constraints on a type, but not of those inside it. */
    public List<Rule> compile(TypeUse type) {
        List<Rule> rules = new ArrayList<>();
        for (Annotation constraint : among(type.annotations())) {
            int stage = stageOf(constraint);
            // One that is left out is compiled too, so that its faults show when the model is made.
            for (Rule rule : compiled(constraint, type)) {
                if (stage != Groups.LEFT_OUT) {
                    rules.add(rule.atStage(stage));
                }
            }
        }
        return rules;
    }

    /** Whether Urva's rules for a constraint on a type are what the provider would run. */
    public boolean canCompile(ConstraintDescriptor<?> constraint, TypeUse type) {
        try {
            return hasUsualValidators(constraint, type)
                    && !compiled(constraint.getAnnotation(), type).isEmpty();
        } catch (NeedsProvider e) {
            return false;
        }
    }

    /** XML and services may add validators to a constraint, or take its own away. */
    private boolean hasUsualValidators(ConstraintDescriptor<?> constraint, TypeUse type) {
        List<Class<?>> named = List.of(constraint
                .getAnnotation()
                .annotationType()
                .getAnnotation(Constraint.class)
                .validatedBy());
        List<Class<?>> all = List.copyOf(constraint.getConstraintValidatorClasses());
        return all.containsAll(named)
                && ValidatorChoice.fitting(all, type).stream()
                        .allMatch(each -> named.contains(each) || setup.provider.owns(each))
                && constraint.getComposingConstraints().stream().allMatch(part -> hasUsualValidators(part, type));
    }

    /** Throws if the provider has validators for a constraint on a class, but none that fits. */
    public static void requireValidator(ConstraintDescriptor<?> constraint, TypeUse type) {
        List<Class<?>> all = List.copyOf(constraint.getConstraintValidatorClasses());
        if (!all.isEmpty()
                && ValidatorChoice.fitting(all, TypeUse.of(type.raw())).isEmpty()) {
            throw new IllegalArgumentException(noValidator(Attributes.of(constraint.getAnnotation()), type));
        }
    }

    private List<Rule> compiled(Annotation annotation, TypeUse type) {
        Attributes constraint = Attributes.of(annotation);
        try {
            return compiled.computeIfAbsent(
                    List.of(annotation, type.filter((position, each) -> false)), unused -> compile(constraint, type));
        } catch (NeedsProvider e) {
            throw refusal(String.valueOf(e.getMessage()));
        } catch (TypeNotPresentException | NoClassDefFoundError e) {
            throw refusal("a validator of " + constraint.name() + " cannot be loaded: " + e);
        }
    }

    private List<Rule> compile(Attributes constraint, TypeUse type) {
        List<Class<?>> payload = constraint.classes("payload");
        if (payload.contains(Unwrapping.Unwrap.class)
                || (setup.provider.unwraps(type.raw()) && !payload.contains(Unwrapping.Skip.class))) {
            throw new NeedsProvider(constraint.name() + " is meant for the content of "
                    + type.raw().getSimpleName() + "; put it on a type argument");
        }
        if (ValidatorChoice.fitting(setup.provider.listedValidators(), type).stream()
                .anyMatch(listed -> ValidatorChoice.constraintOf(listed) == constraint.type())) {
            throw new NeedsProvider(constraint.name() + " has a validator that is listed as a service");
        }
        if (constraint.type().getName().startsWith(HibernateConstraints.PACKAGE)) {
            return List.of(HibernateConstraints.rule(constraint, type.boxed(), setup));
        }
        String kind = constraint.type().getSimpleName();
        Rule.Wording wording = setup.messages.compile(constraint);
        if (StandardConstraints.covers(constraint.type())) {
            List<Check> checks = new StandardConstraints(constraint, type.boxed(), setup.clock).checks();
            return checks.stream()
                    .map(check -> check instanceof Checks.NotNull || check instanceof Checks.NotEmpty
                            ? Rule.of(kind, check, wording).seeingAbsent()
                            : Rule.of(kind, check, wording))
                    .toList();
        }
        List<Rule> rules = new ArrayList<>();
        constraint.parts().forEach(part -> rules.addAll(compile(part, type)));
        if (constraint.type().isAnnotationPresent(ReportAsSingleViolation.class)) {
            rules.replaceAll(rule -> asSingleViolation(rule, kind, wording));
        }
        List<Class<?>> validators =
                List.of(constraint.type().getAnnotation(Constraint.class).validatedBy());
        if (!validators.isEmpty()) {
            Class<?> validator = validatorOf(constraint, validators, type);
            rules.add(custom(kind, new CustomConstraint(constraint, validator, wording, setup), wording));
        } else if (rules.isEmpty()) {
            throw new NeedsProvider(constraint.name() + " names no validator in validatedBy");
        }
        return rules;
    }

    private Class<?> validatorOf(Attributes constraint, List<Class<?>> validators, TypeUse type) {
        Class<?> validator = ValidatorChoice.closest(validators, type);
        if (validator == null) {
            throw new NeedsProvider(noValidator(constraint, type));
        }
        if (setup.provider.hasOwnMessages || (setup.provider.makesValidators && setup.validators == null)) {
            throw new NeedsProvider("validation.xml says how " + validator.getSimpleName() + " is made or worded");
        }
        if (Bytecode.mentions(validator, HibernateConstraints.VALIDATOR_API, ConstraintValidatorContext.class)) {
            throw new NeedsProvider(validator.getSimpleName() + " uses Hibernate Validator's own interfaces");
        }
        return validator;
    }

    private static String noValidator(Attributes constraint, TypeUse type) {
        return constraint.name() + " has no single validator for " + type.raw().getSimpleName()
                + "; add one to its validatedBy";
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
