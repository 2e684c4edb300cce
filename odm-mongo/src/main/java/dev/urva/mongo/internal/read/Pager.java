package dev.urva.mongo.internal.read;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ResolvedPath;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.text.Display;
import dev.urva.internal.track.Selection;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.store.Wire;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** Reads one page, or refuses where following the tokens would not give every row once. */
final class Pager<T> {
    private final Store<T> store;
    private final Settings settings;
    private final int size;
    private final boolean isFirst;
    private final Wire<T> wire;
    private final PageOrder order;
    private final Loader<T> loader;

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
        isFirst = token == null;
        wire = store.wire(settings);
        order = new PageOrder(Objects.requireNonNullElseGet(wire.sort(), BsonDocument::new), token);
        loader = Loader.of(store, settings, order.sort().keySet());
        order.sort().forEach(this::requirePageable);
    }

    private void requirePageable(String path, BsonValue direction) {
        ResolvedPath target = store.plan.resolve(path);
        if (!direction.isNumber()
                || target.holdsHidden()
                || target.holdsSensitive()
                || nodesAlong(path).anyMatch(ArrayNode.class::isInstance)) {
            throw PageOrder.cannotPage(
                    path,
                    "a page token holds the sort values, so each must be a single value that is neither hidden nor sensitive");
        }
        Objects.requireNonNullElseGet(loader.projection(), BsonDocument::new).forEach((projected, how) -> {
            if (Paths.overlap(projected, path)
                    && (Selection.isExclusion(how) || !(how.isNumber() || how.isBoolean()))) {
                throw PageOrder.cannotPage(
                        path,
                        "the projection of `" + Display.line(projected)
                                + "` leaves out a value that the page token needs; load it");
            }
        });
    }

    private Stream<Node> nodesAlong(String path) {
        List<String> segments = List.of(Paths.split(path));
        return IntStream.rangeClosed(1, segments.size())
                .mapToObj(end -> store.plan.resolve(String.join(".", segments.subList(0, end))))
                .flatMap(target -> target.nodes().stream());
    }

    <P> P read(BsonDocument filter, BiFunction<List<T>, @Nullable String, P> page) {
        wire.requireSortable(filter);
        List<RawBsonDocument> found = pageAndOneMore(filter);
        boolean isLast = found.size() <= size;
        // A result that fits on one page is whole, whatever it is sorted by.
        if (!(isFirst && isLast)) {
            found.forEach(order::requirePlace);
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
        return page.apply(loaded.values(), order.tokenAfter(last));
    }

    private List<RawBsonDocument> pageAndOneMore(BsonDocument filter) {
        List<RawBsonDocument> found = new ArrayList<>();
        for (BsonDocument stretch : order.rest()) {
            int wanted = size + 1 - found.size();
            if (wanted > 0) {
                found.addAll(
                        store.wire(settings.with(Setting.SORT, order.sort()).with(Setting.LIMIT, wanted))
                                .find(Clauses.both(filter, stretch))
                                .projection(loader.projection())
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
                && wire.count(Clauses.both(filter, order.tiedWith(last))) > 1) {
            throw PageOrder.cannotPage(
                    Plan.ID,
                    "the collation takes id " + Display.of(Bsons.plain(id))
                            + " for another with the same sort values; use a stronger one, or sort by a further path");
        }
    }
}
