package dev.urva.spring.internal.query;

import dev.urva.internal.mapping.MappedPath;
import dev.urva.internal.reflect.TypeUse;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.ScalarType;
import dev.urva.mongo.Model;
import dev.urva.mongo.Option;
import dev.urva.mongo.internal.spi.ModelAccess;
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
record AggregationMethod(ModelAccess<?> access, Criteria criteria, List<JsonTemplate> stages) {
    /** Throws for what is wrong whatever the arguments. */
    AggregationMethod {
        List<BsonDocument> outlines = stages.stream().map(JsonTemplate::outline).toList();
        outlines.forEach(access::requireNoModelWritten);
        for (BsonDocument stage : outlines) {
            if (stage.get("$match") instanceof BsonDocument filter) {
                access.requireKnownInFilter(filter);
            } else if (stage.get("$sort") instanceof BsonDocument order) {
                access.requireKnownInKeys(order);
            } else {
                break;
            }
        }
    }

    Stream<Object> results(CallArguments call, Class<?> type, ProjectionFactory proxies, boolean looksAhead) {
        List<BsonDocument> pipeline =
                new ArrayList<>(stages.stream().map(stage -> stage.bind(call)).toList());
        BsonDocument order = new BsonDocument();
        for (Sort.Order each : call.accessor().getSort()) {
            if (!EntityPath.isPlain(each.getProperty())) {
                throw EntityPath.unknown(each.getProperty());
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
        Option.Read[] options = criteria.optionsFor(call).toArray(Option.Read[]::new);
        Model<?> model = access.model();
        Class<?> boxed = ClassUtils.resolvePrimitiveIfNecessary(type);
        if (boxed == void.class || boxed == Void.class) {
            return model.aggregate(pipeline, RawBsonDocument.class, options)
                    .limit(1)
                    .flatMap(unused -> Stream.empty());
        }
        ScalarType single = ScalarType.of(boxed);
        if (single != null) {
            return model.aggregate(pipeline, BsonDocument.class, options)
                    .flatMap(result -> Stream.ofNullable(onlyValueOf(result)))
                    .map(single::load);
        }
        if (boxed.isAssignableFrom(access.type()) && boxed != Object.class) {
            return access.aggregate(pipeline, options);
        }
        if (boxed.isInterface() || TypeUse.isFromJdk(boxed)) {
            return model.aggregate(pipeline, Document.class, options)
                    .map(result -> boxed.isInstance(result) ? result : proxies.createProjection(boxed, result));
        }
        return model.aggregate(pipeline, boxed, options).map(Object.class::cast);
    }

    /** The id counts only where there is nothing else. */
    private static @Nullable Object onlyValueOf(BsonDocument result) {
        List<String> names = result.keySet().stream()
                .filter(name -> result.size() == 1 || !name.equals(MappedPath.ID))
                .toList();
        if (names.size() != 1) {
            throw new IllegalArgumentException(
                    "The method returns single values, but its pipeline gives the fields " + names);
        }
        return Bsons.plain(result.get(names.get(0)));
    }
}
