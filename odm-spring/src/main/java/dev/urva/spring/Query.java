package dev.urva.spring;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.springframework.data.annotation.QueryAnnotation;

/**
 * Gives a repository method its filter as JSON, in which {@code ?0} stands for the first argument. Spring Data MongoDB's annotation of
 * this name works as well.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.METHOD, ElementType.ANNOTATION_TYPE})
@QueryAnnotation
public @interface Query {
    /** {@return the filter; if it is empty, the method's name gives it} */
    String value() default "";

    /** {@return the order, as JSON} */
    String sort() default "";

    /** {@return whether the method counts the matches} */
    boolean count() default false;

    /** {@return whether the method tells if there is a match} */
    boolean exists() default false;

    /** {@return whether the method deletes the matches} */
    boolean delete() default false;
}
