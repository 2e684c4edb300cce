package dev.urva.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.bson.types.ObjectId;

/** On a field that holds a {@code Ref} or several, takes the name of the target's model from another field of the same object. */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.FIELD)
public @interface RefPath {
    /** {@return the other field: text or an enum, which holds the simple name of a model's class} */
    String value();

    /** {@return the class of the targets' ids} */
    Class<?> idType() default ObjectId.class;
}
