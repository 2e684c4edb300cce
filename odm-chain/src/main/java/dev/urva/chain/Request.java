package dev.urva.chain;

import static java.util.Objects.requireNonNull;

import dev.urva.chain.internal.Casing;
import dev.urva.chain.internal.field.Selector;
import dev.urva.chain.internal.field.Values;
import dev.urva.error.LimitExceededException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The data of one request, which checks read and sanitizers write back to, with the outcome so far. Not thread-safe. */
public final class Request {
    final List<Run> runs = new ArrayList<>();
    /** The places where a sanitizer has made a value of a missing one, with the objects that were made to hold it. */
    final Set<Place> madeUp = new HashSet<>(0);

    /** What a client is told in place of an error's own message. */
    final IdentityHashMap<RequestError, Object> clientMessages = new IdentityHashMap<>(0);

    /** The elements that {@code oneOf} checks are judging, the innermost first. */
    final Deque<Focus> focus = new ArrayDeque<>(0);

    @Nullable
    RuntimeException failure;

    private final Map<Location, @Nullable Object> parts;
    private final Map<Location, Supplier<? extends @Nullable Object>> deferred = new EnumMap<>(Location.class);

    /** The params as they were given, before any sanitizer. */
    private final Map<String, @Nullable Object> givenParams = new HashMap<>(0);

    private final Lock loading = new ReentrantLock();
    private int maxFields = Integer.MAX_VALUE;
    private long selected;

    /** One of the values that a selector has chosen. */
    record Focus(Selector selector, Place place) {}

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
        return new ChainResult(this, List.copyOf(runs), failure);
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

    /**
     * Tells whether any check that has run is about a top-level field, or something in it.
     *
     * @param location the part of the request
     * @param name the field's name
     * @return whether a check names it, or has reached it by a wildcard
     */
    public boolean isChecked(Location location, String name) {
        boolean isThere = parts.get(location) instanceof Map<?, ?> fields && fields.containsKey(name);
        return runs.stream()
                .flatMap(Run::definitions)
                .flatMap(chain -> chain.selectorsIn(location).stream())
                .anyMatch(selector -> {
                    String first = selector.segments().isEmpty()
                            ? Selector.ANY
                            : selector.segments().get(0);
                    return (first.equals(Selector.ANY) || first.equals(Selector.ANY_DEPTH))
                            ? isThere
                            : Selector.keyOf(first).equals(name);
                });
    }

    /** Async checks may be the first to ask for a part, from several threads. */
    @Nullable
    Object part(Location location) {
        if (deferred.isEmpty() && parts.containsKey(location)) {
            return parts.get(location);
        }
        loading.lock();
        try {
            if (!parts.containsKey(location)) {
                parts.put(
                        location,
                        Values.copy(deferred.getOrDefault(location, Map::of).get()));
            }
            return parts.get(location);
        } finally {
            loading.unlock();
        }
    }

    /** Returns the path of the innermost element being judged that a selector leads through; empty if there is none. */
    List<String> focusOf(Location location, Selector selector) {
        for (Focus each : focus) {
            if (each.place().location() == location && selector.startsWith(each.selector())) {
                return each.place().segments();
            }
        }
        return List.of();
    }

    /** How many more fields checks may select. */
    int selectable() {
        return (int) Math.max(0, maxFields - selected);
    }

    void countSelected(int count) {
        selected += count;
        if (selected > maxFields) {
            throw new LimitExceededException(
                    "The request has more than the limit of " + maxFields + " fields to check", null);
        }
    }

    void noteMadeUp(Place place) {
        for (int end = place.segments().size();
                end > 0 && Values.get(part(place.location()), place.upTo(end).segments()) == Values.MISSING;
                end--) {
            madeUp.add(place.upTo(end));
        }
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

        private final Map<Location, Supplier<? extends @Nullable Object>> deferred = new EnumMap<>(Location.class);
        private int maxFields = Integer.MAX_VALUE;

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

        /**
         * Sets a part that is read only if something asks for it.
         *
         * @param location the part, unless it is set otherwise
         * @param data gives maps, lists and single values; an exception goes to whatever asked
         * @return this builder
         */
        public Builder deferred(Location location, Supplier<? extends @Nullable Object> data) {
            deferred.put(location, requireNonNull(data, "data"));
            return this;
        }

        /**
         * Limits how many fields the checks may select, all together. Past that, {@link Request#validate} throws {@link LimitExceededException}.
         *
         * @param limit none unless set
         * @return this builder
         */
        public Builder maxFields(int limit) {
            maxFields = limit;
            return this;
        }

        private Builder with(Location location, @Nullable Object data) {
            given.put(location, data);
            return this;
        }

        /**
         * Goes on with a request that earlier middleware has checked, adding the parts that were empty in it, and the params that are new.
         *
         * @param earlier that request
         * @return the same request
         */
        public Request extend(Request earlier) {
            for (Location location : Location.values()) {
                boolean isEmpty =
                        earlier.parts.getOrDefault(location, Map.of()) instanceof Map<?, ?> part && part.isEmpty();
                if (isEmpty && given.containsKey(location)) {
                    earlier.parts.put(location, Values.copy(given.get(location)));
                } else if (isEmpty && deferred.containsKey(location)) {
                    earlier.parts.remove(location);
                    earlier.deferred.put(location, deferred.get(location));
                }
            }
            if (given.get(Location.PARAMS) instanceof Map<?, ?> params) {
                params.forEach((name, value) -> {
                    if (!Objects.equals(earlier.givenParams.put(String.valueOf(name), value), value)) {
                        earlier.write(Location.PARAMS, List.of(String.valueOf(name)), Values.copy(value));
                    }
                });
            }
            earlier.maxFields = maxFields;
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
            Request request = new Request(parts);
            request.deferred.putAll(deferred);
            request.maxFields = maxFields;
            if (given.get(Location.PARAMS) instanceof Map<?, ?> params) {
                params.forEach((name, value) -> request.givenParams.put(String.valueOf(name), value));
            }
            return request;
        }
    }
}
