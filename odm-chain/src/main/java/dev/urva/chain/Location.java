package dev.urva.chain;

import java.util.Locale;

/** A part of a request. */
public enum Location {
    /** The parsed body. */
    BODY,
    /** The cookies. */
    COOKIES,
    /** The headers, by lower-case name. */
    HEADERS,
    /** The variables in the path. */
    PARAMS,
    /** The query string. */
    QUERY;

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
