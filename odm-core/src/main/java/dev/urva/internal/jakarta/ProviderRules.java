package dev.urva.internal.jakarta;

import dev.urva.internal.reflect.TypeUse;
import dev.urva.internal.rule.Rejections;
import dev.urva.internal.rule.Rejections.Rejection;
import dev.urva.internal.rule.Rule;
import dev.urva.internal.text.Display;
import jakarta.validation.Configuration;
import jakarta.validation.ConstraintValidator;
import jakarta.validation.ConstraintValidatorFactory;
import jakarta.validation.ConstraintViolation;
import jakarta.validation.ElementKind;
import jakarta.validation.MessageInterpolator;
import jakarta.validation.Path;
import jakarta.validation.TraversableResolver;
import jakarta.validation.ValidationException;
import jakarta.validation.Validator;
import jakarta.validation.ValidatorFactory;
import jakarta.validation.metadata.ConstraintDescriptor;
import java.lang.annotation.Annotation;
import java.lang.annotation.ElementType;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Has the provider run constraints as custom rules, with one schema's clock, messages and validators. Thread-safe. */
public final class ProviderRules {
    private static final ConstraintValidator<Annotation, Object> PASSING = (value, context) -> true;

    public final Provider provider;
    final Clock clock;
    final Interpolator messages;

    /** Makes a user's validators; null where the provider or their constructors do. */
    final @Nullable Function<Class<?>, ?> validators;

    /** Made for the first rule, as that takes long. */
    private @Nullable ValidatorFactory factory;

    public ProviderRules(
            Provider provider, Clock clock, Interpolator messages, @Nullable Function<Class<?>, ?> validators) {
        this.provider = provider;
        this.clock = provider.clockFor(clock);
        this.messages = messages;
        this.validators = validators;
    }

    /** Returns a validator that reads only some properties, and leaves the objects inside them to Urva. */
    public synchronized Validator reading(Predicate<String> properties) {
        if (factory == null) {
            factory = provider.withLoader(() -> build(Provider.configuration()));
        }
        return factory.usingContext().traversableResolver(new Reach(properties)).getValidator();
    }

    ValidatorFactory build(Configuration<?> configuration) {
        return configuration
                .clockProvider(() -> clock)
                .messageInterpolator(new Messages(provider.factory().getMessageInterpolator(), messages))
                .constraintValidatorFactory(new Validators(provider, validators))
                // Some violations are left out, so the first is not enough.
                .addProperty("hibernate.validator.fail_fast", "false")
                .buildValidatorFactory();
    }

    /** Throws if the provider has no validator for a property's constraints. It looks for them only once it has a value. */
    public void requireValidators(
            Class<?> host, String property, TypeUse type, List<ConstraintDescriptor<?>> constraints) {
        try {
            provider.factory()
                    .usingContext()
                    .constraintValidatorFactory(new Validators(provider, unused -> PASSING))
                    .traversableResolver(new Reach(name -> true))
                    .getValidator()
                    .validateValue(host, property, sampleOf(type), groupsOf(constraints, group -> true));
        } catch (ValidationException e) {
            throw new IllegalArgumentException(
                    "the provider cannot check @" + kindOf(constraints) + ": " + e.getMessage(), e);
        }
    }

    private static @Nullable Object sampleOf(TypeUse type) {
        if (!TypeUse.isFromJdk(type.raw())) {
            return null;
        }
        if (Map.class.isAssignableFrom(type.raw())) {
            return Collections.singletonMap(sampleOf(type.argument(0)), sampleOf(type.argument(1)));
        }
        if (Iterable.class.isAssignableFrom(type.raw())) {
            return Collections.singletonList(sampleOf(type.argument(0)));
        }
        return type.raw() == Optional.class ? Optional.ofNullable(sampleOf(type.argument(0))) : null;
    }

    /**
     * Returns a rule that reports the violations of a call of the provider.
     *
     * @param skipped how many segments of their paths lead to the checked value
     */
    public static Rule rule(
            String kind,
            int skipped,
            Function<@Nullable Object, Collection<? extends ConstraintViolation<?>>> call,
            Predicate<ConstraintViolation<?>> counts) {
        return Rule.custom(
                        (value, self) -> {
                            Collection<? extends ConstraintViolation<?>> violations = unwrapping(call, value);
                            return violations.isEmpty()
                                    || Rejections.passIfNone(violations.stream()
                                            .filter(counts)
                                            .map(violation -> rejectionOf(violation, skipped))
                                            .sorted(Comparator.comparing(ProviderRules::orderOf))
                                            .toList());
                        },
                        false)
                .withKind(kind)
                .seeingAbsent();
    }

    /** What a validator throws means the same as where Urva runs it. */
    private static <R> R unwrapping(Function<@Nullable Object, R> call, @Nullable Object value) {
        try {
            return call.apply(value);
        } catch (ValidationException e) {
            throw e.getCause() instanceof RuntimeException thrown ? thrown : e;
        }
    }

    /** The provider reports in no order. */
    private static String orderOf(Rejection rejection) {
        return String.join(".", rejection.segments()) + " "
                + rejection.wording().word("", "", null, false);
    }

    private static Rejection rejectionOf(ConstraintViolation<?> violation, int skipped) {
        List<String> segments = new ArrayList<>();
        for (Path.Node node : violation.getPropertyPath()) {
            Object position = node.getIndex() != null ? node.getIndex() : node.getKey();
            if (position != null) {
                segments.add(position.toString());
            }
            if (node.getKind() == ElementKind.PROPERTY && node.getName() != null) {
                segments.add(node.getName());
            }
        }
        String kind = kindOf(violation.getConstraintDescriptor());
        String template = violation.getMessageTemplate();
        String message = violation.getMessage();
        boolean isProviders = template.matches("\\{(jakarta\\.validation|org\\.hibernate)\\.[\\w.]+}");
        boolean isPlain = !template.contains("{")
                && template.equals(violation.getConstraintDescriptor().getMessageTemplate());
        // A message may quote the value, and with no EL engine at hand it may hold an expression.
        Rule.Wording wording = (unused, path, value, hidden) -> (isProviders && message.contains("${"))
                        || (hidden && (!(isProviders || isPlain) || message.contains(String.valueOf(value))))
                ? "must satisfy @" + kind
                : Display.of(message, 1000);
        return new Rejection(
                segments.subList(Math.min(skipped, segments.size()), segments.size()),
                wording,
                new Rejections.Found(kind, violation.getInvalidValue(), null, false));
    }

    /** Returns the kind of a rule that stands for several constraints. */
    public static String kindOf(List<ConstraintDescriptor<?>> constraints) {
        return constraints.stream()
                .map(ProviderRules::kindOf)
                .distinct()
                .sorted()
                .collect(Collectors.joining(", "));
    }

    public static Class<?>[] groupsOf(List<ConstraintDescriptor<?>> constraints, Predicate<Class<?>> wanted) {
        return constraints.stream()
                .flatMap(constraint -> constraint.getGroups().stream())
                .filter(wanted)
                .distinct()
                .toArray(Class<?>[]::new);
    }

    private static String kindOf(ConstraintDescriptor<?> constraint) {
        return constraint.getAnnotation().annotationType().getSimpleName();
    }

    private record Reach(Predicate<String> properties) implements TraversableResolver {
        @Override
        public boolean isReachable(Object holder, Path.Node property, Class<?> root, Path path, ElementType kind) {
            return properties.test(Objects.toString(property.getName(), ""));
        }

        @Override
        public boolean isCascadable(Object holder, Path.Node property, Class<?> root, Path path, ElementType kind) {
            return false;
        }
    }

    private record Messages(MessageInterpolator providers, Interpolator own) implements MessageInterpolator {
        @Override
        public String interpolate(String template, Context context) {
            return interpolate(template, context, own.locale);
        }

        @Override
        public String interpolate(String template, Context context, Locale locale) {
            return providers.interpolate(own.withOverrides(template), context, locale);
        }
    }

    private record Validators(Provider provider, @Nullable Function<Class<?>, ?> users)
            implements ConstraintValidatorFactory {
        @Override
        @SuppressWarnings("unchecked") // The provider needs only the interface, so a stand-in will do.
        public <T extends ConstraintValidator<?, ?>> T getInstance(Class<T> type) {
            return provider.owns(type) || (users == null && provider.makesValidators)
                    ? provider.factory().getConstraintValidatorFactory().getInstance(type)
                    : (T) CustomConstraint.instantiate(type, users);
        }

        @Override
        public void releaseInstance(ConstraintValidator<?, ?> validator) {}
    }
}
