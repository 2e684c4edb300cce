package dev.urva.chain;

import dev.urva.chain.internal.Casing;
import dev.urva.error.LimitExceededException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The data of one request, which checks read and sanitizers write back to, with the outcome so far. Not thread-safe. */
public final class Request {
    final List<Run> runs = new ArrayList<>();
    private final Map<Location, @Nullable Object> parts;

    private Request(Map<Location, @Nullable Object> parts) {
        this.parts = parts;
    }

    /** {@return a builder for a request, whose parts are empty unless set} */
    public static Builder builder() {
        return new Builder();
    }

    /**
     * Runs checks in order, after any that ran before.
     *
     * @param checks the checks
     * @return the outcome of all checks that have run on this request
     */
    public ChainResult validate(RequestCheck... checks) {
        for (RequestCheck check : checks) {
            check.apply(this, false);
        }
        return result();
    }

    /** {@return the outcome of all checks that have run on this request} */
    public ChainResult result() {
        return new ChainResult(this, List.copyOf(runs));
    }

    /**
     * Reads a field, as the sanitizers have left it.
     *
     * @param location the part of the request
     * @param field a field without wildcards; empty for the whole part
     * @return the value, or null if it is null or missing
     */
    public @Nullable Object get(Location location, String field) {
        Selector selector = Selector.parse(field);
        return Values.visible(Values.get(
                part(location), (location == Location.HEADERS ? selector.forHeaders() : selector).segments()));
    }

    @Nullable
    Object part(Location location) {
        if (!parts.containsKey(location)) {
            parts.put(location, new LinkedHashMap<String, @Nullable Object>());
        }
        return parts.get(location);
    }

    void write(Location location, List<String> path, @Nullable Object value) {
        Object root = part(location);
        if (path.isEmpty()) {
            parts.put(location, value);
        } else if (root != null && Values.get(root, path) != value) {
            Values.set(root, path, value, null);
        }
    }

    /** Whether a chain that failed has asked for the rest to be skipped. */
    boolean hasBailed() {
        for (Run run : runs) {
            if (run.endsRequest()) {
                return true;
            }
        }
        return false;
    }

    /** Gathers a request's data. The data is copied, so sanitizers never change the caller's own. */
    public static final class Builder {
        private final Map<Location, @Nullable Object> given = new EnumMap<>(Location.class);

        private Builder() {}

        /**
         * Sets the body.
         *
         * @param body maps, lists and single values; {@link FieldContext#MISSING} for no body at all
         * @return this builder
         */
        public Builder body(@Nullable Object body) {
            return with(Location.BODY, body);
        }

        /**
         * Sets the query.
         *
         * @param query values by name
         * @return this builder
         */
        public Builder query(Map<String, ?> query) {
            return with(Location.QUERY, query);
        }

        /**
         * Sets the variables in the path.
         *
         * @param params values by name
         * @return this builder
         */
        public Builder params(Map<String, ?> params) {
            return with(Location.PARAMS, params);
        }

        /**
         * Sets the headers.
         *
         * @param headers values by name, in any letter case
         * @return this builder
         */
        public Builder headers(Map<String, ?> headers) {
            Map<String, @Nullable Object> lowered = new LinkedHashMap<>();
            headers.forEach((name, value) -> lowered.put(Casing.lower(name), value));
            return with(Location.HEADERS, lowered);
        }

        /**
         * Sets the cookies.
         *
         * @param cookies values by name
         * @return this builder
         */
        public Builder cookies(Map<String, ?> cookies) {
            return with(Location.COOKIES, cookies);
        }

        private Builder with(Location location, @Nullable Object data) {
            given.put(location, data);
            return this;
        }

        /**
         * Goes on with a request that earlier middleware has checked, adding the parts that were empty in it.
         *
         * @param earlier that request
         * @return the same request
         */
        public Request extend(Request earlier) {
            given.forEach((location, data) -> {
                if (earlier.part(location) instanceof Map<?, ?> part && part.isEmpty()) {
                    earlier.parts.put(location, Values.copy(data));
                }
            });
            return earlier;
        }

        /**
         * {@return the request}
         *
         * @throws LimitExceededException if its data nests deeper than 100 levels
         */
        public Request build() {
            Map<Location, @Nullable Object> parts = new EnumMap<>(Location.class);
            given.forEach((location, data) -> parts.put(location, Values.copy(data)));
            return new Request(parts);
        }
    }
}
