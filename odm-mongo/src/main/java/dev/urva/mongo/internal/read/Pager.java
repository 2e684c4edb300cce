package dev.urva.mongo.internal.read;

import static java.util.Objects.requireNonNull;

import dev.urva.error.LimitExceededException;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ResolvedPath;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.text.Display;
import dev.urva.internal.track.Selection;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.DriverCalls;
import dev.urva.mongo.internal.store.Store;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonNull;
import org.bson.BsonNumber;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** Reads one page, or refuses where following the tokens would not give every row once. */
final class Pager<T> {
    private static final int MAX_TOKEN_LENGTH = 16_384;

    private final Store<T> store;
    private final Settings settings;
    private final int size;

    private final DriverCalls driver;
    private final Loader<T> loader;
    private final BsonDocument sort;
    private final boolean isFormat1;

    /** The sort values of the last row so far; null for the first page. */
    private final @Nullable List<BsonValue> place;

    Pager(Store<T> store, Settings settings, int size, @Nullable String token) {
        if (size < 1
                || size == Integer.MAX_VALUE
                || settings.get(Setting.SKIP) > 0
                || settings.get(Setting.LIMIT) > 0) {
            throw new IllegalArgumentException(
                    "A page needs a size from 1 to 2^31 - 2, and takes neither skip(..) nor limit(..)");
        }
        this.store = store;
        this.settings = settings;
        this.size = size;

        driver = store.driver(settings);
        sort = Objects.requireNonNullElseGet(driver.sort(), BsonDocument::new);
        BsonDocument given = token == null ? null : parse(token);
        // A token of format 1 names no directions, and its order ends with an ascending id.
        isFormat1 = given != null && given.containsKey(Plan.ID);
        // The id tells equal rows apart, in the direction of the last path, so that one index serves both ways.
        boolean descends =
                !isFormat1 && !sort.keySet().stream().map(this::ascends).reduce(true, (earlier, later) -> later);
        sort.putIfAbsent(Plan.ID, new BsonInt32(descends ? -1 : 1));
        if (given != null
                && !(List.copyOf(given.keySet())
                                .equals(sort.keySet().stream().map(this::nameOf).toList())
                        && given.values().stream().allMatch(SortOrder::isComparable))) {
            throw badToken();
        }
        place = given == null ? null : List.copyOf(given.values());
        loader = Loader.of(store, settings, sort.keySet());
        sort.forEach(this::requirePageable);
    }

    private void requirePageable(String path, BsonValue direction) {
        ResolvedPath target = store.plan.resolve(path);
        if (!direction.isNumber()
                || target.holdsHidden()
                || target.holdsSensitive()
                || Stream.concat(Paths.holdersOf(path).stream(), Stream.of(path))
                        .flatMap(each -> store.plan.resolve(each).nodes().stream())
                        .anyMatch(ArrayNode.class::isInstance)) {
            throw cannotPage(
                    path,
                    "a page token holds the sort values, so each must be a single value that is neither hidden nor sensitive");
        }
        Objects.requireNonNullElseGet(loader.projection, BsonDocument::new).forEach((projected, how) -> {
            if (Paths.overlap(projected, path)
                    && (Selection.isExclusion(how) || !(how.isNumber() || how.isBoolean()))) {
                throw cannotPage(
                        path,
                        "the projection of `" + Display.line(projected)
                                + "` leaves out a value that the page token needs; load it");
            }
        });
    }

    <P> P read(BsonDocument filter, BiFunction<List<T>, @Nullable String, P> page) {
        driver.requireSortable(filter);
        List<RawBsonDocument> found = pageAndOneMore(filter);
        boolean isLast = found.size() <= size;
        // A result that fits on one page is whole, whatever it is sorted by.
        if (!(place == null && isLast)) {
            found.forEach(this::placeOf);
        }
        Loader.Loaded<T> loaded = loader.loadAll(isLast ? found : found.subList(0, size));
        // A page ends before a document that cannot be read, and the page that would begin with it throws.
        if (loaded.failure() != null && loaded.values().isEmpty()) {
            throw loaded.failure();
        }
        if (loaded.passed() == found.size()) {
            return page.apply(loaded.values(), null);
        }
        RawBsonDocument last = found.get(loaded.passed() - 1);
        requireUntied(filter, last);
        return page.apply(loaded.values(), tokenAfter(last));
    }

    private List<RawBsonDocument> pageAndOneMore(BsonDocument filter) {
        List<RawBsonDocument> found = new ArrayList<>();
        for (BsonDocument stretch : rest()) {
            int wanted = size + 1 - found.size();
            if (wanted > 0) {
                found.addAll(store.driver(settings.with(Setting.SORT, Clauses.asStored(sort))
                                .with(Setting.LIMIT, wanted))
                        .find(Clauses.both(filter, stretch))
                        .projection(loader.projection)
                        .list(wanted + 1));
            }
        }
        return found;
    }

    /** Ids are unique under the collection's collation, but need not be under the query's. */
    private void requireUntied(BsonDocument filter, RawBsonDocument last) {
        BsonValue id = requireNonNull(last.get(Plan.ID));
        if (settings.get(Setting.COLLATION) != null
                && Bsons.holdsText(id)
                && driver.count(Clauses.both(
                                filter,
                                Bsons.mapValues(placeOf(last), (path, value) -> new BsonDocument("$eq", value))))
                        > 1) {
            throw cannotPage(
                    Plan.ID,
                    "the collation takes id " + Display.of(Bsons.plain(id))
                            + " for another with the same sort values; use a stronger one, or sort by a further path");
        }
    }

    private String nameOf(String path) {
        return isFormat1 ? path : (ascends(path) ? "+" : "-") + path;
    }

    private static IllegalArgumentException cannotPage(String path, String reason) {
        return new IllegalArgumentException("Cannot page by `" + Display.line(path) + "`: " + reason);
    }

    private boolean ascends(String path) {
        if (!(sort.get(path) instanceof BsonNumber direction)) {
            throw cannotPage(path, "its order must be ascending or descending");
        }
        return direction.doubleValue() > 0;
    }

    /** Returns filters for what comes after the token, to be read in turn. Tokens come from clients, so their values are only ever operands. */
    private List<BsonDocument> rest() {
        if (place == null) {
            return List.of(new BsonDocument());
        }
        List<BsonDocument> stretches = new ArrayList<>();
        BsonDocument equalSoFar = new BsonDocument();
        for (String path : sort.keySet()) {
            BsonValue value = place.get(equalSoFar.size());
            BsonDocument beyond = SortOrder.beyond(path, value, ascends(path));
            if (beyond != null) {
                stretches.add(0, Clauses.both(equalSoFar, beyond));
            }
            equalSoFar.put(path, new BsonDocument("$eq", value));
        }
        // When the server merges the branches of an $or, it puts an absent path before a null, though its sort takes
        // them for equal.
        return stretches.isEmpty() || place.contains(BsonNull.VALUE)
                ? stretches
                : List.of(new BsonDocument("$or", new BsonArray(stretches)));
    }

    /** Returns the sort values of a row, and throws if it has no single place in the order. */
    private BsonDocument placeOf(BsonDocument row) {
        return Bsons.mapValues(sort, (path, direction) -> valueOf(row, path));
    }

    private static BsonValue valueOf(BsonDocument row, String path) {
        BsonValue value = row;
        for (String segment : Paths.split(path)) {
            value = value instanceof BsonDocument fields ? fields.get(segment, BsonNull.VALUE) : BsonNull.VALUE;
            if (!SortOrder.isComparable(value)) {
                throw cannotPage(
                        path,
                        "document " + Display.of(Bsons.plain(row.get(Plan.ID))) + " has a value of type "
                                + value.getBsonType()
                                + " there, which has no single place in the order; filter such documents out, or sort by another path");
            }
        }
        return value;
    }

    private String tokenAfter(BsonDocument last) {
        BsonDocument values = new BsonDocument();
        sort.keySet().forEach(path -> values.put(nameOf(path), valueOf(last, path)));
        String token = StandardCharsets.US_ASCII
                .decode(Base64.getUrlEncoder().withoutPadding().encode(Bsons.bytes(values)))
                .toString();
        if (token.length() > MAX_TOKEN_LENGTH) {
            throw new LimitExceededException(
                    "The sort values of document " + Display.of(Bsons.plain(last.get(Plan.ID)))
                            + " are past the limit of " + MAX_TOKEN_LENGTH
                            + " characters for a page token; sort by shorter values",
                    null);
        }
        return token;
    }

    private static BsonDocument parse(String token) {
        if (token.length() > MAX_TOKEN_LENGTH) {
            throw badToken();
        }
        try {
            return Bsons.tree(new RawBsonDocument(Base64.getUrlDecoder().decode(token)));
        } catch (RuntimeException | StackOverflowError e) {
            throw badToken();
        }
    }

    private static IllegalArgumentException badToken() {
        return new IllegalArgumentException("The page token is damaged, or belongs to another sort order");
    }
}
