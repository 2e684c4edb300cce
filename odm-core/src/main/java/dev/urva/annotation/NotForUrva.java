package dev.urva.annotation;

import java.lang.annotation.Annotation;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Says that annotations beside it are meant for another library alone. Without it, a class is refused for another mapper's annotation
 * that Urva does not act on, or for a constraint that no write can check. It also keeps a constraint on a parameter, or on a method
 * that is no getter, from holding for a field. It turns off nothing else that Urva acts on.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.FIELD, ElementType.METHOD, ElementType.CONSTRUCTOR, ElementType.PARAMETER})
public @interface NotForUrva {
    /** {@return the annotations, such as {@code PrePersist.class}} */
    Class<? extends Annotation>[] value();
}
