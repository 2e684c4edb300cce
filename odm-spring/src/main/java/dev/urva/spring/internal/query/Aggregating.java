package dev.urva.spring.internal.query;

import dev.urva.internal.codec.Reading;
import dev.urva.internal.lifecycle.Lifecycle;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.reflect.TypeUse;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.JavaScalars;
import dev.urva.internal.scalar.ScalarType;
import dev.urva.mongo.internal.query.CastReport;
import dev.urva.mongo.internal.read.Reads;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Store;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonInt64;
import org.bson.Document;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;
import org.springframework.data.domain.Pageable;
import org.springframework.data.domain.Sort;
import org.springframework.data.projection.ProjectionFactory;
import org.springframework.util.ClassUtils;

/** Runs the pipeline of an {@code @Aggregation} method. */
record Aggregating(Store<?> store, Criteria criteria, List<JsonTemplate> stages) {
    Stream<Object> results(Call call, Class<?> type, ProjectionFactory proxies, boolean looksAhead) {
        List<BsonDocument> pipeline =
                new ArrayList<>(stages.stream().map(stage -> stage.bind(call)).toList());
        BsonDocument order = new BsonDocument();
        for (Sort.Order each : call.accessor().getSort()) {
            if (!Stream.of(each.getProperty().split("\\.", -1)).allMatch(Paths::isSafeKey)) {
                throw CastReport.unknownPath(each.getProperty());
            }
            order.put(each.getProperty(), new BsonInt32(each.isAscending() ? 1 : -1));
        }
        if (!order.isEmpty()) {
            pipeline.add(new BsonDocument("$sort", order));
        }
        Pageable page = call.accessor().getPageable();
        if (page.isPaged()) {
            pipeline.add(new BsonDocument("$skip", new BsonInt64(page.getOffset())));
            pipeline.add(new BsonDocument("$limit", new BsonInt64(page.getPageSize() + (looksAhead ? 1L : 0))));
        }
        Settings settings = criteria.configured(store.settings(), call);
        Reads<?> reads = new Reads<>(store);
        Class<?> boxed = ClassUtils.resolvePrimitiveIfNecessary(type);
        ScalarType single = JavaScalars.of(boxed);
        if (single != null) {
            return reads.aggregate(pipeline, BsonDocument.class, settings)
                    .flatMap(result -> Stream.ofNullable(onlyValueOf(result)))
                    .map(single::load);
        }
        if (boxed.isAssignableFrom(store.type) && boxed != Object.class) {
            return reads.aggregate(pipeline, RawBsonDocument.class, settings)
                    .map(result -> Lifecycle.loaded(store.plan, store.codec.read(result, Reading.LOAD)));
        }
        if (boxed.isInterface() || TypeUse.isFromJdk(boxed)) {
            return reads.aggregate(pipeline, Document.class, settings)
                    .map(result -> boxed.isInstance(result) ? result : proxies.createProjection(boxed, result));
        }
        return reads.aggregate(pipeline, boxed, settings).map(Object.class::cast);
    }

    /** The id counts only where there is nothing else. */
    private static @Nullable Object onlyValueOf(BsonDocument result) {
        List<String> names = result.keySet().stream()
                .filter(name -> result.size() == 1 || !name.equals(Plan.ID))
                .toList();
        if (names.size() != 1) {
            throw new IllegalArgumentException(
                    "The method returns single values, but its pipeline gives the fields " + names);
        }
        return Bsons.plain(result.get(names.get(0)));
    }
}
