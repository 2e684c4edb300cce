package dev.urva.internal.jakarta;

import dev.urva.internal.rule.Check;
import dev.urva.internal.rule.Rejections;
import dev.urva.internal.rule.Rule;
import dev.urva.internal.text.Display;
import jakarta.validation.ConstraintViolation;
import jakarta.validation.Validation;
import jakarta.validation.ValidationException;
import jakarta.validation.Validator;
import java.lang.reflect.Field;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.validator.HibernateValidator;
import org.hibernate.validator.HibernateValidatorConfiguration;
import org.hibernate.validator.cfg.ConstraintMapping;
import org.hibernate.validator.cfg.GenericConstraintDef;
import org.hibernate.validator.messageinterpolation.ParameterMessageInterpolator;

/** Runs a constraint whose validator only Hibernate Validator knows. Nothing loads this class where that is absent. */
final class ProvidedConstraints {
    /** The provider chooses a validator by the type of a field, so a value is checked as the first of these that fits. */
    @SuppressWarnings({"unused", "NullAway"}) // They are only ever named.
    private static final class Holder {
        String text;
        Integer int32;
        Long int64;
        Short int16;
        Byte int8;
        Double float64;
        Float float32;
        BigDecimal decimal;
        BigInteger integer;
        Number number;
        Duration duration;
        char[] characters;
        Collection<Object> collection;
        Map<Object, Object> map;
        Object any;
    }

    private ProvidedConstraints() {}

    static Check check(Attributes constraint, Class<?> valueType, Locale locale) {
        String field = Stream.of(Holder.class.getDeclaredFields())
                .filter(each -> each.getType().isAssignableFrom(valueType))
                .reduce((best, other) -> best.getType().isAssignableFrom(other.getType()) ? other : best)
                .map(Field::getName)
                .orElseThrow();
        Validator validator;
        try {
            validator = validatorOf(constraint, field, locale);
            // The provider looks for the validator only now.
            validator.validateValue(Holder.class, field, null);
        } catch (ValidationException e) {
            throw new IllegalArgumentException(
                    "Hibernate Validator cannot check " + constraint.name() + " on " + valueType.getSimpleName() + ": "
                            + e.getMessage(),
                    e);
        }
        return (value, self) -> {
            Optional<Rule.Wording> failure = validator.validateValue(Holder.class, field, value).stream()
                    .min(Comparator.comparing(ConstraintViolation::getMessage))
                    .map(violation -> wording(constraint, violation.getMessage()));
            if (failure.isPresent()) {
                throw new Rejections(List.of(new Rejections.Rejection(List.of(), failure.get())));
            }
            return true;
        };
    }

    /** A message may quote the value, and with no EL engine at hand it may hold an expression. */
    private static Rule.Wording wording(Attributes constraint, String message) {
        String template = constraint.get("message", String.class);
        boolean mayQuote = template.contains("{") && !template.startsWith("{org.hibernate.");
        return (kind, path, value, hidden) ->
                message.contains("${") || (hidden && (mayQuote || message.contains(String.valueOf(value))))
                        ? "must satisfy " + constraint.name()
                        : Display.of(message, 1000);
    }

    private static Validator validatorOf(Attributes constraint, String field, Locale locale) {
        try {
            return configured(constraint, field, locale).buildValidatorFactory().getValidator();
        } catch (ValidationException noExpressionLanguage) {
            return configured(constraint, field, locale)
                    .messageInterpolator(new ParameterMessageInterpolator(Set.of(), locale, false))
                    .buildValidatorFactory()
                    .getValidator();
        }
    }

    private static HibernateValidatorConfiguration configured(Attributes constraint, String field, Locale locale) {
        HibernateValidatorConfiguration configuration = Validation.byProvider(HibernateValidator.class)
                .configure()
                .ignoreXmlConfiguration()
                .defaultLocale(locale);
        GenericConstraintDef<?> definition = new GenericConstraintDef<>(constraint.type());
        constraint.values().forEach(definition::param);
        // Whether the constraint's groups are in force has been decided already.
        definition.param("groups", new Class<?>[0]);
        ConstraintMapping mapping = configuration.createConstraintMapping();
        mapping.type(Holder.class).field(field).constraint(definition);
        return configuration.addMapping(mapping);
    }
}
