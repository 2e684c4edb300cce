package dev.urva.chain.standard;

import dev.urva.chain.internal.time.Calendars;
import dev.urva.chain.internal.time.Iso8601;
import java.time.Instant;

/**
 * Validators of dates and times. A time with no zone is UTC.
 *
 * @param <R> a chain, or the function itself
 */
public interface DateValidators<R> extends Validating<R> {

    /**
     * Requires a date that exists, in a format.
     *
     * @return the validator, or on a chain the chain
     */
    default R isDate() {
        return isDate(DateOptions.defaults());
    }

    /**
     * Requires a date that exists, in a format.
     *
     * @param options how
     * @return the validator, or on a chain the chain
     */
    default R isDate(DateOptions options) {
        return satisfies(text -> Calendars.isDate(text, options.format, options.delimiters, options.strictMode));
    }

    /**
     * Requires a time of day.
     *
     * @return the validator, or on a chain the chain
     */
    default R isTime() {
        return isTime(TimeOptions.defaults());
    }

    /**
     * Requires a time of day.
     *
     * @param options how
     * @return the validator, or on a chain the chain
     */
    default R isTime(TimeOptions options) {
        return satisfies(Calendars.times(options.twelveHours, options.allowSeconds, options.requireSeconds));
    }

    /**
     * Requires an ISO 8601 date, with or without a time.
     *
     * @return the validator, or on a chain the chain
     */
    default R isISO8601() {
        return isISO8601(Iso8601Options.defaults());
    }

    /**
     * Requires an ISO 8601 date, with or without a time.
     *
     * @param options how
     * @return the validator, or on a chain the chain
     */
    default R isISO8601(Iso8601Options options) {
        return satisfies(text -> Iso8601.isValid(text, options.strict, options.strictSeparator));
    }

    /**
     * Requires an RFC 3339 timestamp.
     *
     * @return the validator, or on a chain the chain
     */
    default R isRFC3339() {
        return satisfies(Calendars.RFC_3339);
    }

    /**
     * Requires a date after the moment of the check.
     *
     * @return the validator, or on a chain the chain
     */
    default R isAfter() {
        return satisfies(text -> Calendars.compare(text, Instant.now()) > 0);
    }

    /**
     * Requires a date after a moment.
     *
     * @param limit the moment
     * @return the validator, or on a chain the chain
     */
    default R isAfter(Instant limit) {
        return satisfies(text -> Calendars.compare(text, limit) > 0);
    }

    /**
     * Requires a date before the moment of the check.
     *
     * @return the validator, or on a chain the chain
     */
    default R isBefore() {
        return satisfies(text -> Calendars.compare(text, Instant.now()) < 0);
    }

    /**
     * Requires a date before a moment.
     *
     * @param limit the moment
     * @return the validator, or on a chain the chain
     */
    default R isBefore(Instant limit) {
        return satisfies(text -> Calendars.compare(text, limit) < 0);
    }
}
