package dev.urva.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Chooses another stored form for a field, or for the elements of one. Values in the usual form still load. */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.FIELD, ElementType.TYPE_USE})
public @interface StoredAs {
    /** {@return the form} */
    Form value();

    /** The forms to choose from. */
    enum Form {
        /**
         * A number, which the server puts in the true order: a {@code Duration} as nanoseconds, a {@code Year} as itself, a
         * {@code YearMonth} as 202412 and a {@code ZoneOffset} as seconds.
         */
        NUMBER,
        /** An {@code OffsetDateTime}, {@code ZonedDateTime} or {@code Calendar} as <code>{at: date, zone: text}</code>. */
        WITH_ZONE,
        /** One of those types as a date, which loads in UTC. With no form, a value in another zone than UTC is refused. */
        INSTANT,
        /** A map whose keys may hold a dot or NUL, or start with {@code $}. Those characters are percent-encoded. */
        ESCAPED_KEYS
    }
}
