package dev.urva.spring.internal.query;

import static dev.urva.mongo.internal.settings.Setting.LIMIT;
import static dev.urva.mongo.internal.settings.Setting.SKIP;
import static dev.urva.mongo.internal.settings.Setting.SORT;

import com.mongodb.client.result.DeleteResult;
import com.mongodb.client.result.UpdateResult;
import dev.urva.error.StrictModeException;
import dev.urva.hook.Event;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Plan;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.read.Reads;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Cursor;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.update.Deletes;
import dev.urva.mongo.internal.update.Writes;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.IncorrectResultSizeDataAccessException;
import org.springframework.data.domain.Limit;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.Pageable;
import org.springframework.data.domain.Slice;
import org.springframework.data.domain.SliceImpl;
import org.springframework.data.domain.Sort;
import org.springframework.data.support.PageableExecutionUtils;

/** The matches of a filter, in the shapes that a repository returns them in. For one call. */
public final class Search<T> {
    private final Store<T> store;
    private final BsonDocument filter;
    Settings settings;
    private final BsonDocument order = new BsonDocument();
    private Limit limit = Limit.unlimited();
    private @Nullable BsonDocument fields;
    private Projection projection = Projection.NONE;

    public Search(Store<T> store, BsonDocument filter) {
        this.store = store;
        this.filter = filter;
        settings = store.settings();
    }

    public Search<T> sortedBy(Sort sort) {
        for (Sort.Order each : sort) {
            if (each.isIgnoreCase()) {
                throw new StrictModeException(
                        each.getProperty(), "cannot be sorted ignoring case; give the query a collation");
            }
            if (each.getNullHandling()
                    == (each.isAscending() ? Sort.NullHandling.NULLS_LAST : Sort.NullHandling.NULLS_FIRST)) {
                throw new StrictModeException(
                        each.getProperty(),
                        "cannot be sorted " + each.getNullHandling()
                                + ", as the server takes null for the least value");
            }
            order.put(
                    EntityPath.of(store.plan, each.getProperty()).stored(), new BsonInt32(each.isAscending() ? 1 : -1));
        }
        return sortedBy(new BsonDocument());
    }

    Search<T> sortedBy(BsonDocument keys) {
        order.putAll(keys);
        settings = settings.with(SORT, order.isEmpty() ? null : order);
        return this;
    }

    Search<T> limitedTo(Limit most) {
        limit = most.isLimited() && (limit.isUnlimited() || most.max() < limit.max()) ? most : limit;
        return this;
    }

    Search<T> loading(@Nullable BsonDocument only) {
        fields = only;
        return this;
    }

    Search<T> as(Projection shape) {
        projection = shape;
        return this;
    }

    /** Returns the matches from an offset on. */
    private Stream<Object> window(long offset, long size) {
        long most = limit.isLimited() ? Math.min(size, limit.max() - offset) : size;
        if (most <= 0 || offset > Integer.MAX_VALUE) {
            return Stream.empty();
        }
        settings = settings.with(SKIP, (int) offset).with(LIMIT, most > Integer.MAX_VALUE ? 0 : (int) most);
        return projection.find(store, settings, filter, fields);
    }

    @SuppressWarnings("unchecked") // The caller has chosen the projection by R.
    private static <R> List<R> listOf(Stream<Object> matches) {
        try (matches) {
            return (List<R>) matches.collect(Collectors.toCollection(ArrayList::new));
        }
    }

    Stream<Object> stream(Pageable page) {
        return page.isPaged() ? window(page.getOffset(), page.getPageSize()) : window(0, Long.MAX_VALUE);
    }

    public <R> List<R> list() {
        return listOf(stream(Pageable.unpaged()));
    }

    <R> List<R> list(Pageable page) {
        return listOf(stream(page));
    }

    public <R> Page<R> page(Pageable page) {
        return PageableExecutionUtils.getPage(
                list(page), page, () -> limit.isLimited() ? Math.min(count(), limit.max()) : count());
    }

    <R> Slice<R> slice(Pageable page) {
        return sliceOf(page.isPaged() ? listOf(window(page.getOffset(), page.getPageSize() + 1L)) : list(), page);
    }

    /** One result more than the page holds shows that there is a next. */
    static <R> Slice<R> sliceOf(List<R> found, Pageable page) {
        boolean hasNext = page.isPaged() && found.size() > page.getPageSize();
        return new SliceImpl<>(hasNext ? found.subList(0, page.getPageSize()) : found, page, hasNext);
    }

    /** Throws if there is more than one, unless a limit says that the first is meant. */
    public <R> Optional<R> one() {
        return onlyOf(listOf(window(0, limit.isLimited() ? 1 : 2)));
    }

    static <R> Optional<R> onlyOf(List<R> found) {
        if (found.size() > 1) {
            throw new IncorrectResultSizeDataAccessException(
                    "The query was to find one document at most, but found more", 1);
        }
        return found.stream().findFirst();
    }

    public long count() {
        if (!Places.sortsByDistance(filter)) {
            return new Reads<>(store).count(filter, settings);
        }
        settings = settings.with(SKIP, 0).with(LIMIT, 0);
        try (Stream<BsonValue> ids = ids()) {
            return ids.count();
        }
    }

    public boolean exists() {
        return new Reads<>(store).exists(filter, settings);
    }

    private Stream<BsonValue> ids() {
        return new Reads<>(store)
                .findStored(
                        filter,
                        new BsonDocument(Plan.ID, new BsonInt32(1)),
                        settings,
                        batch -> batch.stream().map(each -> each.get(Plan.ID)).toList());
    }

    long delete() {
        if (limit.isUnlimited() && !Places.sortsByDistance(filter)) {
            return deleteAll(filter);
        }
        if (limit.isLimited() && limit.max() == 0) {
            return 0;
        }
        settings = settings.with(LIMIT, limit.isLimited() ? limit.max() : 0);
        try (Stream<BsonValue> ids = ids()) {
            return deleteAmong(ids.toList());
        }
    }

    /** Deletes the matches that it has loaded, and so none that it could not. */
    List<Object> takeAll() {
        Projection shape = projection;
        List<Object> found = as(Projection.NONE).loading(null).list();
        Node id = store.plan.resolve(Plan.ID).node();
        if (id == null) {
            delete();
        } else {
            deleteAmong(found.stream()
                    .map(each -> Encoder.toBson(id, store.basePlan.valueOf(each, Plan.ID)))
                    .toList());
        }
        return found.stream().map(shape::of).collect(Collectors.toCollection(ArrayList::new));
    }

    Optional<Object> takeFirst() {
        return new Deletes<>(store, settings).findAndDelete(filter).map(projection::of);
    }

    private long deleteAmong(List<BsonValue> ids) {
        long deleted = 0;
        for (int from = 0; from < ids.size(); from += Cursor.BATCH_SIZE) {
            BsonDocument among = new BsonDocument(
                    Plan.ID,
                    new BsonDocument(
                            "$in", new BsonArray(ids.subList(from, Math.min(ids.size(), from + Cursor.BATCH_SIZE)))));
            deleted += deleteAll(Places.sortsByDistance(filter) ? among : Clauses.both(filter, among));
        }
        return deleted;
    }

    private long deleteAll(BsonDocument matching) {
        DeleteResult result = new Deletes<>(store, settings).delete(Event.DELETE_MANY, matching);
        return result.wasAcknowledged() ? result.getDeletedCount() : 0;
    }

    long update(Writes.Request request) {
        UpdateResult result =
                new Writes<>(store.forWrites(settings), settings).update(Event.UPDATE_MANY, filter, request);
        return result.wasAcknowledged() ? result.getModifiedCount() : 0;
    }
}
