package dev.urva.spring;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Makes a repository method update every match of its filter, and return how many it has changed. Spring Data MongoDB's annotation of
 * this name works as well.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.METHOD, ElementType.ANNOTATION_TYPE})
public @interface Update {
    /** {@return the update as JSON, in which {@code ?0} stands for the first argument} */
    String value() default "";

    /** {@return the stages of an update by pipeline, in place of {@link #value()}} */
    String[] pipeline() default {};
}
