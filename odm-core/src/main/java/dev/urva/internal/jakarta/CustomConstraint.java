package dev.urva.internal.jakarta;

import dev.urva.document.Scope;
import dev.urva.internal.rule.Check;
import dev.urva.internal.rule.Rejections;
import dev.urva.internal.rule.Rule;
import jakarta.validation.ClockProvider;
import jakarta.validation.ConstraintValidator;
import jakarta.validation.ConstraintValidatorContext;
import jakarta.validation.ValidationException;
import java.lang.annotation.Annotation;
import java.lang.reflect.Constructor;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Runs a user's {@link ConstraintValidator}. */
final class CustomConstraint implements Check {
    private final ConstraintValidator<Annotation, @Nullable Object> validator;
    private final Attributes constraint;
    private final Rule.Wording wording;
    private final ProviderRules source;

    @SuppressWarnings("unchecked") // The class was chosen for this annotation and value type.
    CustomConstraint(Attributes constraint, Class<?> validatorType, Rule.Wording wording, ProviderRules source) {
        this.validator =
                (ConstraintValidator<Annotation, @Nullable Object>) instantiate(validatorType, source.validators);
        this.constraint = constraint;
        this.wording = wording;
        this.source = source;
        validator.initialize(constraint.toAnnotation());
    }

    /** With no factory, the validator's constructor makes it. */
    static Object instantiate(Class<?> type, @Nullable Function<Class<?>, ?> factory) {
        if (factory != null) {
            return factory.apply(type);
        }
        try {
            Constructor<?> constructor = type.getDeclaredConstructor();
            constructor.trySetAccessible();
            return constructor.newInstance();
        } catch (ReflectiveOperationException e) {
            throw new IllegalArgumentException(
                    "cannot make " + type.getName()
                            + "; give it an accessible no-argument constructor, or set validatorFactory(..)",
                    e);
        }
    }

    @Override
    public boolean test(@Nullable Object value, Scope self) {
        Context context = new Context();
        if (validator.isValid(value, context)) {
            return true;
        }
        List<Rejections.Rejection> rejections = context.rejections;
        if (rejections == null) {
            return false;
        }
        if (context.reportsDefault) {
            rejections.add(0, new Rejections.Rejection(List.of(), wording));
        }
        throw new Rejections(rejections);
    }

    private final class Context implements ConstraintValidatorContext {
        /** Made when the first is added, as nearly every call adds none. */
        @Nullable
        List<Rejections.Rejection> rejections;

        boolean reportsDefault = true;

        @Override
        public void disableDefaultConstraintViolation() {
            reportsDefault = false;
        }

        @Override
        public String getDefaultConstraintMessageTemplate() {
            return constraint.get("message", String.class);
        }

        @Override
        public ClockProvider getClockProvider() {
            return () -> source.clock;
        }

        @Override
        public ConstraintViolationBuilder buildConstraintViolationWithTemplate(String template) {
            return (ConstraintViolationBuilder) step(ConstraintViolationBuilder.class, template, new ArrayList<>());
        }

        /** The builder's nine interfaces differ only in which calls may follow, so one handler serves them all. */
        private Object step(Class<?> type, String template, List<String> segments) {
            return java.lang.reflect.Proxy.newProxyInstance(
                    type.getClassLoader(), new Class<?>[] {type}, (proxy, method, arguments) -> {
                        switch (method.getName()) {
                            case "addConstraintViolation" -> {
                                segments.removeIf(String::isEmpty);
                                rejections = Objects.requireNonNullElseGet(rejections, ArrayList::new);
                                rejections.add(new Rejections.Rejection(
                                        segments, source.messages.compileAtRunTime(template, constraint)));
                                return this;
                            }
                            case "addPropertyNode", "addNode" -> segments.add(Objects.toString(arguments[0], ""));
                            case "addBeanNode", "addContainerElementNode" -> segments.add("");
                            // A position is given after the node that lies at it.
                            case "atIndex", "atKey" ->
                                segments.add(segments.size() - 1, Objects.toString(arguments[0], ""));
                            case "inIterable", "inContainer" -> {}
                            default ->
                                throw new UnsupportedOperationException(
                                        method.getName() + " does not apply to a model");
                        }
                        return step(method.getReturnType(), template, segments);
                    });
        }

        @Override
        public <T> T unwrap(Class<T> type) {
            if (!type.isInstance(this)) {
                throw new ValidationException("The context is Urva's, not a " + type.getName());
            }
            return type.cast(this);
        }
    }
}
