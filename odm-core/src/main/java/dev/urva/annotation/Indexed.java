package dev.urva.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Gives a field an ascending index. Declare other kinds with {@code ClassSchema.Builder.index}. */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.FIELD)
public @interface Indexed {
    /** {@return whether documents that lack the field are left out} */
    boolean sparse() default false;

    /** {@return on a date, the ISO 8601 duration after which the server deletes the document, such as {@code P30D}} */
    String expireAfter() default "";
}
