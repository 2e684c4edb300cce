package dev.urva.schema.jakarta;

import static java.lang.annotation.ElementType.ANNOTATION_TYPE;
import static java.lang.annotation.ElementType.FIELD;
import static java.lang.annotation.ElementType.METHOD;
import static java.lang.annotation.ElementType.TYPE;
import static java.lang.annotation.ElementType.TYPE_USE;
import static java.lang.annotation.RetentionPolicy.RUNTIME;

import jakarta.validation.Constraint;
import jakarta.validation.ConstraintTarget;
import jakarta.validation.ConstraintValidator;
import jakarta.validation.ConstraintValidatorContext;
import jakarta.validation.OverridesAttribute;
import jakarta.validation.Payload;
import jakarta.validation.ReportAsSingleViolation;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Size;
import jakarta.validation.constraintvalidation.SupportedValidationTarget;
import jakarta.validation.constraintvalidation.ValidationTarget;
import jakarta.validation.metadata.ConstraintDescriptor;
import java.lang.annotation.Retention;
import java.lang.annotation.Target;
import java.util.Collection;
import java.util.List;
import org.hibernate.validator.constraints.CompositionType;
import org.hibernate.validator.constraints.ConstraintComposition;
import org.hibernate.validator.constraintvalidation.HibernateConstraintValidator;
import org.hibernate.validator.constraintvalidation.HibernateConstraintValidatorContext;
import org.hibernate.validator.constraintvalidation.HibernateConstraintValidatorInitializationContext;

/** Constraints of an application, of each kind that the specification and Hibernate Validator allow. */
public final class TestConstraints {
    private TestConstraints() {}

    @Retention(RUNTIME)
    @Target({FIELD, METHOD, TYPE_USE, ANNOTATION_TYPE})
    @Constraint(
            validatedBy = {
                EvenParameters.class,
                EvenAnything.class,
                EvenNumber.class,
                EvenTexts.class,
                EvenNumbers.class,
                EvenSequences.class,
                EvenCollection.class
            })
    public @interface Even {
        String message() default "is odd";

        Class<?>[] groups() default {};

        Class<? extends Payload>[] payload() default {};

        ConstraintTarget validationAppliesTo() default ConstraintTarget.IMPLICIT;
    }

    @SupportedValidationTarget(ValidationTarget.PARAMETERS)
    public static final class EvenParameters implements ConstraintValidator<Even, Object[]> {
        @Override
        public boolean isValid(Object[] value, ConstraintValidatorContext context) {
            return false;
        }
    }

    public static final class EvenAnything implements ConstraintValidator<Even, Object> {
        @Override
        public boolean isValid(Object value, ConstraintValidatorContext context) {
            return value == null
                    || value instanceof Object[]
                    || value.toString().length() % 2 == 0;
        }
    }

    public static final class EvenNumber implements ConstraintValidator<Even, Number> {
        @Override
        public boolean isValid(Number value, ConstraintValidatorContext context) {
            return value == null || value.intValue() % 2 == 0;
        }
    }

    public static final class EvenTexts implements ConstraintValidator<Even, List<String>> {
        @Override
        public boolean isValid(List<String> value, ConstraintValidatorContext context) {
            return value == null || value.stream().allMatch(each -> each == null || each.length() % 2 == 0);
        }
    }

    public static final class EvenNumbers implements ConstraintValidator<Even, List<Integer>> {
        @Override
        public boolean isValid(List<Integer> value, ConstraintValidatorContext context) {
            return value == null || value.stream().allMatch(each -> each == null || each % 2 == 0);
        }
    }

    public static final class EvenSequences implements ConstraintValidator<Even, List<Number>> {
        @Override
        public boolean isValid(List<Number> value, ConstraintValidatorContext context) {
            return false;
        }
    }

    public static final class EvenCollection implements ConstraintValidator<Even, Collection<?>> {
        @Override
        public boolean isValid(Collection<?> value, ConstraintValidatorContext context) {
            return value == null || value.size() % 2 == 0;
        }
    }

    @Retention(RUNTIME)
    @Target({FIELD, METHOD, TYPE_USE, ANNOTATION_TYPE})
    @Constraint(validatedBy = {})
    @NotNull
    @Size(min = 9)
    public @interface Code {
        String message() default "is no code";

        Class<?>[] groups() default {};

        Class<? extends Payload>[] payload() default {};

        @OverridesAttribute(constraint = Size.class, name = "min")
        int length() default 2;
    }

    @Retention(RUNTIME)
    @Target({FIELD, METHOD, TYPE_USE, ANNOTATION_TYPE})
    @Constraint(validatedBy = {})
    @Code
    @Even
    @ReportAsSingleViolation
    public @interface EvenCode {
        String message() default "is no even code";

        Class<?>[] groups() default {};

        Class<? extends Payload>[] payload() default {};
    }

    @Retention(RUNTIME)
    @Target({FIELD, METHOD, TYPE_USE, ANNOTATION_TYPE})
    @Constraint(validatedBy = {})
    @ConstraintComposition(CompositionType.OR)
    @Min(3)
    @Max(0)
    @ReportAsSingleViolation
    public @interface Extreme {
        String message() default "is middling";

        Class<?>[] groups() default {};

        Class<? extends Payload>[] payload() default {};
    }

    @Retention(RUNTIME)
    @Target({FIELD, METHOD, TYPE_USE, ANNOTATION_TYPE})
    @Constraint(validatedBy = {})
    public @interface Listed {
        String message() default "is not listed";

        Class<?>[] groups() default {};

        Class<? extends Payload>[] payload() default {};
    }

    public static final class ListedText implements ConstraintValidator<Listed, String> {
        @Override
        public boolean isValid(String value, ConstraintValidatorContext context) {
            return !"a".equals(value);
        }
    }

    @Retention(RUNTIME)
    @Target({TYPE})
    @Constraint(validatedBy = {OrderedRange.class})
    public @interface Ordered {
        String message() default "is out of order";

        Class<?>[] groups() default {};

        Class<? extends Payload>[] payload() default {};
    }

    public interface Range {
        int low();

        int high();
    }

    public static final class OrderedRange implements ConstraintValidator<Ordered, Range> {
        @Override
        public boolean isValid(Range value, ConstraintValidatorContext context) {
            context.disableDefaultConstraintViolation();
            context.buildConstraintViolationWithTemplate("is too low")
                    .addPropertyNode("high")
                    .addConstraintViolation();
            return value.low() <= value.high();
        }
    }

    @Retention(RUNTIME)
    @Target({FIELD, METHOD, TYPE_USE})
    @Constraint(validatedBy = {BriefText.class, BriefRange.class})
    public @interface Brief {
        String message() default "has {length} too many";

        Class<?>[] groups() default {};

        Class<? extends Payload>[] payload() default {};
    }

    public static final class BriefText implements ConstraintValidator<Brief, String> {
        @Override
        public boolean isValid(String value, ConstraintValidatorContext context) {
            return value == null || Contexts.note(context, value.length() - 1);
        }
    }

    public static final class BriefRange implements ConstraintValidator<Brief, Range> {
        @Override
        public boolean isValid(Range value, ConstraintValidatorContext context) {
            return context.unwrap(HibernateConstraintValidatorContext.class).addMessageParameter("length", value.high())
                            != null
                    && value.high() < 2;
        }
    }

    @Retention(RUNTIME)
    @Target({FIELD, METHOD, TYPE_USE, ANNOTATION_TYPE})
    @Constraint(validatedBy = {LimitedNumber.class})
    public @interface Limited {
        String message() default "is above {value}";

        Class<?>[] groups() default {};

        Class<? extends Payload>[] payload() default {};

        int value();
    }

    public static final class LimitedNumber implements HibernateConstraintValidator<Limited, Integer> {
        private int limit = Integer.MAX_VALUE;

        @Override
        public void initialize(
                ConstraintDescriptor<Limited> constraint, HibernateConstraintValidatorInitializationContext context) {
            limit = constraint.getAnnotation().value();
        }

        @Override
        public boolean isValid(Integer value, ConstraintValidatorContext context) {
            return value == null || value <= limit;
        }
    }

    private static final class Contexts {
        static boolean note(ConstraintValidatorContext context, int excess) {
            context.unwrap(HibernateConstraintValidatorContext.class).addMessageParameter("length", excess);
            return excess <= 0;
        }
    }
}
