package dev.urva.spring.internal.boot;

import dev.urva.error.RejectedValueException;
import dev.urva.spring.internal.error.SetupException;
import jakarta.validation.ConstraintValidator;
import jakarta.validation.ConstraintValidatorContext;
import java.lang.annotation.Annotation;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.BeansException;
import org.springframework.beans.factory.config.AutowireCapableBeanFactory;
import org.springframework.util.ClassUtils;

/** Has Spring make the validators of constraints. Each is made once the other beans are, as it may inject the repository that it guards. */
public final class Validators {
    private final AutowireCapableBeanFactory beans;
    private final Queue<Deferred> pending = new ConcurrentLinkedQueue<>();

    public Validators(AutowireCapableBeanFactory beans) {
        this.beans = beans;
    }

    Object create(Class<?> type) {
        // The provider makes these on first use, and must see their own interface.
        if (ClassUtils.getAllInterfacesForClassAsSet(type).stream()
                .anyMatch(each -> each.getSimpleName().equals("HibernateConstraintValidator"))) {
            return beans.createBean(type);
        }
        Deferred validator = new Deferred(type);
        pending.add(validator);
        return validator;
    }

    void makeAll() {
        for (Deferred next = pending.poll(); next != null; next = pending.poll()) {
            next.made();
        }
    }

    private final class Deferred implements ConstraintValidator<Annotation, @Nullable Object> {
        private final Class<?> type;
        private @Nullable Annotation constraint;
        private volatile @Nullable ConstraintValidator<Annotation, @Nullable Object> made;

        Deferred(Class<?> type) {
            this.type = type;
        }

        @Override
        public void initialize(Annotation given) {
            constraint = given;
        }

        @Override
        public boolean isValid(@Nullable Object value, ConstraintValidatorContext context) {
            try {
                return made().isValid(value, context);
            } catch (RejectedValueException e) {
                throw e;
            } catch (RuntimeException e) {
                throw new jakarta.validation.ValidationException(
                        "The validator " + type.getSimpleName() + " has failed", e);
            }
        }

        @SuppressWarnings("unchecked") // The class was chosen for this annotation and value type.
        ConstraintValidator<Annotation, @Nullable Object> made() {
            ConstraintValidator<Annotation, @Nullable Object> validator = made;
            if (validator == null) {
                try {
                    validator = (ConstraintValidator<Annotation, @Nullable Object>) beans.createBean(type);
                } catch (BeansException e) {
                    throw new SetupException("The validator " + type.getName() + " cannot be made", e);
                }
                validator.initialize(constraint);
                made = validator;
            }
            return validator;
        }
    }
}
