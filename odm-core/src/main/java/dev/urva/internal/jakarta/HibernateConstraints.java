package dev.urva.internal.jakarta;

import dev.urva.internal.rule.Rule;
import jakarta.validation.MessageInterpolator;
import jakarta.validation.Validation;
import jakarta.validation.ValidationException;
import jakarta.validation.Validator;
import java.lang.reflect.Field;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.util.Collection;
import java.util.Map;
import java.util.stream.Stream;
import org.hibernate.validator.HibernateValidator;
import org.hibernate.validator.HibernateValidatorConfiguration;
import org.hibernate.validator.cfg.ConstraintMapping;
import org.hibernate.validator.cfg.GenericConstraintDef;
import org.hibernate.validator.messageinterpolation.ParameterMessageInterpolator;

/**
 * Runs one of Hibernate Validator's own constraints on a value alone, as an element or a parameter needs. Nothing loads this class
 * where that library is absent.
 */
final class HibernateConstraints {
    static final String PACKAGE = "org.hibernate.validator.";

    /** The package of its own validator and context interfaces, as a class file names it. */
    static final String VALIDATOR_API = "org/hibernate/validator/constraintvalidation/";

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

    private HibernateConstraints() {}

    static MessageInterpolator withoutExpressionLanguage() {
        return new ParameterMessageInterpolator();
    }

    static Rule rule(Attributes constraint, Class<?> valueType, ProviderRules setup) {
        String field = Stream.of(Holder.class.getDeclaredFields())
                .filter(each -> each.getType().isAssignableFrom(valueType))
                .reduce((best, other) -> best.getType().isAssignableFrom(other.getType()) ? other : best)
                .map(Field::getName)
                .orElseThrow();
        Validator validator;
        try {
            validator = setup.build(configured(constraint, field)).getValidator();
            // The provider looks for the validator only now.
            validator.validateValue(Holder.class, field, null);
        } catch (ValidationException e) {
            throw new NeedsProvider("Hibernate Validator cannot check " + constraint.name() + " on "
                    + valueType.getSimpleName() + ": " + e.getMessage());
        }
        return ProviderRules.rule(
                constraint.type().getSimpleName(),
                1,
                value -> validator.validateValue(Holder.class, field, value),
                violation -> true);
    }

    private static HibernateValidatorConfiguration configured(Attributes constraint, String field) {
        HibernateValidatorConfiguration configuration =
                Validation.byProvider(HibernateValidator.class).configure().ignoreXmlConfiguration();
        GenericConstraintDef<?> definition = new GenericConstraintDef<>(constraint.type());
        constraint.values().forEach(definition::param);
        // Whether the constraint's groups are in force has been decided already.
        definition.param("groups", new Class<?>[0]);
        ConstraintMapping mapping = configuration.createConstraintMapping();
        mapping.type(Holder.class).field(field).constraint(definition);
        return configuration.addMapping(mapping);
    }
}
