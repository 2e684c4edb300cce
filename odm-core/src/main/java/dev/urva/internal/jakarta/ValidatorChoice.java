package dev.urva.internal.jakarta;

import dev.urva.internal.reflect.TypeUse;
import jakarta.validation.ConstraintValidator;
import jakarta.validation.constraintvalidation.SupportedValidationTarget;
import jakarta.validation.constraintvalidation.ValidationTarget;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Chooses among a constraint's validators by the declared type of the value. */
final class ValidatorChoice {
    private ValidatorChoice() {}

    /** Returns those that can take a value of the type. One for the parameters of a method takes none. */
    static List<Class<?>> fitting(List<Class<?>> validators, TypeUse type) {
        return validators.stream()
                .filter(validator -> {
                    SupportedValidationTarget target = validator.getAnnotation(SupportedValidationTarget.class);
                    return (target == null || List.of(target.value()).contains(ValidationTarget.ANNOTATED_ELEMENT))
                            && accepts(checkedType(validator), type);
                })
                .toList();
    }

    /** Returns the one whose type fits most closely, or null if there is no single such. */
    static @Nullable Class<?> closest(List<Class<?>> validators, TypeUse type) {
        List<Class<?>> fitting = fitting(validators, type);
        List<Class<?>> exact =
                fitting.stream().filter(each -> hasSameArguments(each, type)).toList();
        List<Class<?>> candidates = exact.isEmpty() ? fitting : exact;
        List<Class<?>> closest = candidates.stream()
                .filter(each -> candidates.stream().allMatch(other -> accepts(checkedType(other), checkedType(each))))
                .toList();
        return closest.size() == 1 ? closest.get(0) : null;
    }

    static Class<?> constraintOf(Class<?> validator) {
        return TypeUse.of(validator)
                .asSupertype(ConstraintValidator.class)
                .argument(0)
                .raw();
    }

    private static TypeUse checkedType(Class<?> validator) {
        return TypeUse.of(validator).asSupertype(ConstraintValidator.class).argument(1);
    }

    private static boolean accepts(TypeUse wanted, TypeUse given) {
        if (!wanted.boxed().isAssignableFrom(given.boxed())) {
            return false;
        }
        if (wanted.arguments().isEmpty() || wanted.raw().isArray()) {
            return true;
        }
        TypeUse seen = given.asSupertype(wanted.raw());
        return IntStream.range(0, wanted.arguments().size())
                .allMatch(i -> accepts(wanted.argument(i), seen.argument(i)));
    }

    /** A list of strings is no {@code List<CharSequence>}, but it is a {@code List<? extends CharSequence>}. */
    private static boolean hasSameArguments(Class<?> validator, TypeUse type) {
        return TypeUse.lineage(validator).stream()
                .flatMap(each -> Stream.of(each.getGenericInterfaces()))
                .allMatch(parent -> !(parent instanceof ParameterizedType generic
                                && generic.getRawType() == ConstraintValidator.class
                                && generic.getActualTypeArguments()[1] instanceof ParameterizedType checked)
                        || hasArguments(
                                type.asSupertype((Class<?>) checked.getRawType()), checked.getActualTypeArguments()));
    }

    private static boolean hasArguments(TypeUse type, Type[] arguments) {
        return IntStream.range(0, arguments.length)
                .allMatch(i -> !(arguments[i] instanceof Class<?> named)
                        || named == type.argument(i).raw());
    }
}
