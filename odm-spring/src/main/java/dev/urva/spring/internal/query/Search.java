package dev.urva.spring.internal.query;

import com.mongodb.client.result.DeleteResult;
import com.mongodb.client.result.UpdateResult;
import dev.urva.error.StrictModeException;
import dev.urva.internal.mapping.MappedPath;
import dev.urva.mongo.Option;
import dev.urva.mongo.Options;
import dev.urva.mongo.internal.spi.ModelAccess;
import dev.urva.spring.internal.mapping.SpringAnnotations;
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
    private static final int IDS_PER_DELETE = 2000;
    private static final String DOCUMENT = "org.springframework.data.mongodb.core.mapping.Document";

    private final ModelAccess<T> access;
    private BsonDocument filter;
    private final List<Option> options = new ArrayList<>();
    private final BsonDocument order = new BsonDocument();
    private Limit limit = Limit.unlimited();
    private @Nullable BsonDocument fields;
    private Projection projection = Projection.NONE;

    public Search(ModelAccess<T> access, BsonDocument filter) {
        this.access = access;
        this.filter = filter;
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
                    EntityPath.of(access.root(), each.getProperty()).stored(),
                    new BsonInt32(each.isAscending() ? 1 : -1));
        }
        return this;
    }

    Search<T> sortedBy(BsonDocument keys) {
        order.putAll(keys);

        return this;
    }

    Search<T> with(List<Option> more) {
        options.addAll(more);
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

    /** Returns the options with the order, for an operation on the first matches. */
    private List<Option> sortedOptions() {
        List<Option> all = new ArrayList<>(options);
        if (!order.isEmpty()) {
            all.add(Options.sort(order));
        }
        return all;
    }

    private Option.Find[] findOptions(int offset, long most) {
        List<Option> all = sortedOptions();
        all.add(Options.skip(offset));
        if (most <= Integer.MAX_VALUE) {
            all.add(Options.limit((int) most));
        }
        return all.toArray(Option.Find[]::new);
    }

    /** Returns the matches from an offset on. */
    private Stream<Object> window(long offset, long size) {
        long most = limit.isLimited() ? Math.min(size, limit.max() - offset) : size;
        if (most <= 0 || offset > Integer.MAX_VALUE) {
            return Stream.empty();
        }
        return projection.find(access, filter, fields, findOptions((int) offset, most));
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
        if (!GeoConditions.sortsByDistance(filter)) {
            return access.model().count(filter, options.toArray(Option.Read[]::new));
        }
        try (Stream<BsonValue> ids = access.findIds(filter, findOptions(0, Long.MAX_VALUE))) {
            return ids.count();
        }
    }

    public boolean exists() {
        return access.model().exists(filter, options.toArray(Option.Read[]::new));
    }

    /** A subclass shares its parent's collection with others, whose documents are not this repository's to delete. */
    private void spareOtherClasses() {
        Class<?> parent = access.type().getSuperclass();
        String shared =
                parent == null ? "" : new SpringAnnotations(List.of(parent.getAnnotations())).text(DOCUMENT, "value");
        if (shared.equals(access.model().collection().getNamespace().getCollectionName())) {
            filter = ModelAccess.and(filter, access.filterByClass());
        }
    }

    public long delete() {
        spareOtherClasses();
        if (limit.isUnlimited() && !GeoConditions.sortsByDistance(filter)) {
            return deleteAll(filter);
        }
        if (limit.isLimited() && limit.max() == 0) {
            return 0;
        }
        try (Stream<BsonValue> ids =
                access.findIds(filter, findOptions(0, limit.isLimited() ? limit.max() : Long.MAX_VALUE))) {
            return deleteAmong(ids.toList());
        }
    }

    /** Deletes the matches that it has loaded, and so none that it could not. */
    List<Object> takeAll() {
        spareOtherClasses();
        Projection shape = projection;
        List<Object> found = as(Projection.NONE).loading(null).list();
        MappedPath id = access.root().at(MappedPath.ID);
        if (id == null) {
            delete();
        } else {
            deleteAmong(found.stream()
                    .map(each -> id.toBson(access.base().get(each, MappedPath.ID)))
                    .toList());
        }
        return found.stream().map(shape::of).collect(Collectors.toCollection(ArrayList::new));
    }

    Optional<Object> takeFirst() {
        spareOtherClasses();
        return access.model()
                .findOneAndDelete(filter, sortedOptions().toArray(Option.FindAndDelete[]::new))
                .map(projection::of);
    }

    private long deleteAmong(List<BsonValue> ids) {
        long deleted = 0;
        for (int from = 0; from < ids.size(); from += IDS_PER_DELETE) {
            BsonDocument among = new BsonDocument(
                    MappedPath.ID,
                    new BsonDocument(
                            "$in", new BsonArray(ids.subList(from, Math.min(ids.size(), from + IDS_PER_DELETE)))));
            deleted += deleteAll(GeoConditions.sortsByDistance(filter) ? among : ModelAccess.and(filter, among));
        }
        return deleted;
    }

    private long deleteAll(BsonDocument matching) {
        DeleteResult result = access.model().deleteMany(matching, options.toArray(Option.Delete[]::new));
        return result.wasAcknowledged() ? result.getDeletedCount() : 0;
    }

    long update(BsonDocument operators) {
        return modified(access.model().updateMany(filter, operators, options.toArray(Option.Update[]::new)));
    }

    long update(List<BsonDocument> pipeline) {
        return modified(access.model().updateMany(filter, pipeline, options.toArray(Option.Replace[]::new)));
    }

    private static long modified(UpdateResult result) {
        return result.wasAcknowledged() ? result.getModifiedCount() : 0;
    }
}
