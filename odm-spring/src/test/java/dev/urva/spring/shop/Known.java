package dev.urva.spring.shop;

import jakarta.validation.Constraint;
import jakarta.validation.ConstraintValidator;
import jakarta.validation.ConstraintValidatorContext;
import jakarta.validation.Payload;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import org.springframework.dao.DataAccessResourceFailureException;

/** A constraint whose validator injects the repository that it guards. */
@Retention(RetentionPolicy.RUNTIME)
@Constraint(validatedBy = Known.Check.class)
@interface Known {
    String message() default "is no product";

    Class<?>[] groups() default {};

    Class<? extends Payload>[] payload() default {};

    record Check(Products products) implements ConstraintValidator<Known, String> {
        @Override
        public boolean isValid(String code, ConstraintValidatorContext context) {
            if ("down".equals(code)) {
                throw new DataAccessResourceFailureException("db.internal is down");
            }
            return code == null || products.existsByStockCode(code);
        }
    }
}
