package dev.urva.chain;

import dev.urva.chain.internal.field.Selector;
import java.util.List;
import java.util.stream.Stream;

/**
 * Starts chains, and combines them. Import the methods statically.
 *
 * <p>A field is a path such as {@code a.b}, {@code a[0]} or {@code a["x.y"]}. {@code *} is every key or item, {@code **} is
 * any depth, and no field at all is the whole location.
 */
public final class Chains {
    private Chains() {}

    /**
     * Starts a chain on the body.
     *
     * @param fields the fields
     * @return the chain
     */
    public static Chain body(String... fields) {
        return start(fields, Location.BODY);
    }

    /**
     * Starts a chain on the query.
     *
     * @param fields the fields
     * @return the chain
     */
    public static Chain query(String... fields) {
        return start(fields, Location.QUERY);
    }

    /**
     * Starts a chain on the variables in the path.
     *
     * @param fields the fields
     * @return the chain
     */
    public static Chain param(String... fields) {
        return start(fields, Location.PARAMS);
    }

    /**
     * Starts a chain on headers, whose names have no letter case.
     *
     * @param fields the fields
     * @return the chain
     */
    public static Chain header(String... fields) {
        return start(fields, Location.HEADERS);
    }

    /**
     * Starts a chain on cookies.
     *
     * @param fields the fields
     * @return the chain
     */
    public static Chain cookie(String... fields) {
        return start(fields, Location.COOKIES);
    }

    /**
     * Starts a chain on every location that has the field; if none has, on the body.
     *
     * @param fields the fields
     * @return the chain
     */
    public static Chain check(String... fields) {
        return start(fields, Location.values());
    }

    /**
     * Passes if any alternative does.
     *
     * @param alternatives chains, or groups from {@link #allOf}
     * @return the check
     */
    public static OneOf oneOf(RequestCheck... alternatives) {
        return new OneOf(List.of(alternatives), "Invalid value(s)", null);
    }

    /**
     * Groups checks, which run in order.
     *
     * @param checks the checks
     * @return the group
     */
    public static RequestCheck allOf(RequestCheck... checks) {
        return new Sequence(List.of(checks));
    }

    /**
     * Runs checks, and then refuses the fields that no chain has named.
     *
     * @param checks the checks, if they do not run before it anyway
     * @return the check
     */
    public static Exact checkExact(RequestCheck... checks) {
        return new Exact(
                new Sequence(List.of(checks)),
                List.of(Location.BODY, Location.PARAMS, Location.QUERY),
                "Unknown field(s)",
                false);
    }

    private static Chain start(String[] fields, Location... locations) {
        Stream<String> names = fields.length == 0 ? Stream.of("") : Stream.of(fields);
        return new Chain(
                new Definition(List.of(locations), names.map(Selector::parse).toList()), false);
    }
}
