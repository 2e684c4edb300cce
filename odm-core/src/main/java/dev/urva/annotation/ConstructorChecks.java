package dev.urva.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Says whether a class's constructor may refuse values that its constraints allow. If so, {@code enforceSchema()} runs it on
 * the outcome of each update, which costs a read, so that nothing is stored which will not load. Without this annotation, that is
 * assumed of every constructor that takes stored fields and does more than assign them.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface ConstructorChecks {
    /** {@return false for a constructor that takes whatever the constraints allow, null included} */
    boolean value() default true;
}
