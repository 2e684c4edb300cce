package dev.urva.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Lists the names under which a field, or an enum's constant, was stored before. They load, filters match them, and the next
 * save or migration writes today's name. Where a document has several, today's counts, and then the first one listed.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.FIELD)
public @interface FormerNames {
    /** {@return the former stored names, the latest first} */
    String[] value();
}
