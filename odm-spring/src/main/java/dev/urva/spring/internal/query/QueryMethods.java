package dev.urva.spring.internal.query;

import dev.urva.error.StrictModeException;
import dev.urva.internal.reflect.TypeUse;
import dev.urva.mongo.internal.spi.ModelAccess;
import dev.urva.spring.internal.error.SetupException;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.data.domain.Pageable;
import org.springframework.data.projection.ProjectionFactory;
import org.springframework.data.repository.core.NamedQueries;
import org.springframework.data.repository.core.RepositoryMetadata;
import org.springframework.data.repository.query.DefaultParameters;
import org.springframework.data.repository.query.QueryLookupStrategy;
import org.springframework.data.repository.query.QueryMethod;
import org.springframework.data.repository.query.RepositoryQuery;
import org.springframework.data.repository.query.ValueExpressionDelegate;
import org.springframework.data.repository.query.parser.PartTree;

/** Turns the query methods of one repository into what runs them. All that can be wrong with a method is found here, at start-up. */
public record QueryMethods(ModelAccess<?> access, ValueExpressionDelegate expressions) implements QueryLookupStrategy {
    private static final Set<Class<?>> COUNTS = Set.of(Long.class, Integer.class, Number.class, Void.class);

    private record Compiled(QueryMethod method, Signature signature, Function<CallArguments, @Nullable Object> run)
            implements RepositoryQuery {
        @Override
        public @Nullable Object execute(@Nullable Object[] arguments) {
            return run.apply(signature.call(arguments));
        }

        @Override
        public QueryMethod getQueryMethod() {
            return method;
        }
    }

    @Override
    public RepositoryQuery resolveQuery(
            Method declared, RepositoryMetadata metadata, ProjectionFactory proxies, NamedQueries named) {
        try {
            QueryMethod method = new QueryMethod(declared, metadata, proxies, DefaultParameters::new);
            if (method.isScrollQuery()
                    || method.isSearchQuery()
                    || Stream.of(declared.getReturnType(), method.getReturnedObjectType())
                            .anyMatch(type -> type.getName().startsWith("org.springframework.data.geo.Geo"))) {
                throw new IllegalArgumentException(declared.getReturnType().getSimpleName()
                        + " is not supported as a result; use model().page or model().aggregate");
            }
            MethodAnnotations annotations = new MethodAnnotations(declared, metadata.getRepositoryInterface());
            Signature signature = new Signature(method.getParameters(), expressions);
            String json = !annotations.aggregation().isEmpty()
                    ? "{}"
                    : named.hasQuery(method.getNamedQueryName())
                            ? named.getQuery(method.getNamedQueryName())
                            : annotations.query("value");
            Criteria criteria = new Criteria(access, declared, json, annotations, signature);
            Function<CallArguments, @Nullable Object> run = actionOf(method, annotations, criteria, proxies);
            criteria.requireAllUsed();
            return new Compiled(method, signature, run);
        } catch (RuntimeException e) {
            throw new SetupException(
                    metadata.getRepositoryInterface().getSimpleName() + "." + declared.getName()
                            + " is no valid query method",
                    e instanceof StrictModeException unknown
                                    && String.valueOf(e.getMessage()).contains("asStored")
                            ? new IllegalArgumentException(
                                    unknown.getMessage() + " in a default method, with model()", e)
                            : e);
        }
    }

    private Function<CallArguments, @Nullable Object> actionOf(
            QueryMethod method, MethodAnnotations annotations, Criteria criteria, ProjectionFactory proxies) {
        PartTree name = criteria.name;
        Class<?> returned = TypeUse.of(method.getReturnedObjectType()).boxed();
        boolean isCount = COUNTS.contains(returned) && !method.isCollectionQuery();
        if (!annotations.aggregation().isEmpty()) {
            return aggregating(method, annotations, criteria, proxies);
        }
        if (annotations.update().isPresent()) {
            require(isCount, "an update returns a count, or nothing");
            Function<CallArguments, @Nullable Object> update =
                    updateOf(annotations.update().orElseThrow(), criteria);
            require(name == null || !name.isLimiting(), "an update changes every match, so it takes no First or Top");
            return update;
        }
        if (annotations.asksTo("count") || (name != null && name.isCountProjection())) {
            require(isCount && returned != Void.class, "a count returns a long or an int");
            return call -> criteria.search(call).count();
        }
        if (annotations.asksTo("exists") || (name != null && name.isExistsProjection())) {
            require(returned == Boolean.class, "exists returns a boolean");
            return call -> criteria.search(call).exists();
        }
        boolean deletes = annotations.asksTo("delete") || (name != null && name.isDelete());
        require(
                !deletes || !method.getParameters().hasPageableParameter(),
                "a delete takes no Pageable; use Limit or Top");
        if (deletes && isCount) {
            return call -> criteria.search(call).delete();
        }
        Function<CallArguments, Search<?>> search = projecting(method, criteria, proxies);
        if (deletes) {
            require(!method.isStreamQuery(), "a delete returns no Stream");
            return method.isCollectionQuery()
                    ? call -> search.apply(call).takeAll()
                    : call -> search.apply(call).takeFirst().orElse(null);
        }
        return call -> resultOf(
                method,
                search.apply(call),
                call.accessor().getParameters().hasPageableParameter()
                        ? call.accessor().getPageable()
                        : Pageable.unpaged());
    }

    private static void require(boolean holds, String rule) {
        if (!holds) {
            throw new IllegalArgumentException(rule);
        }
    }

    private static @Nullable Object resultOf(QueryMethod method, Search<?> search, Pageable page) {
        return method.isPageQuery()
                ? search.page(page)
                : method.isSliceQuery()
                        ? search.slice(page)
                        : method.isStreamQuery()
                                ? search.stream(page)
                                : method.isCollectionQuery()
                                        ? search.list(page)
                                        : search.one().orElse(null);
    }

    private Function<CallArguments, Search<?>> projecting(
            QueryMethod method, Criteria criteria, ProjectionFactory proxies) {
        Map<Class<?>, Projection> known = new ConcurrentHashMap<>();
        Function<Class<?>, Projection> projection =
                type -> known.computeIfAbsent(type, unused -> Projection.of(access, type, proxies));
        if (method.getParameters().hasDynamicProjection()) {
            return call -> criteria.search(call)
                    .as(projection.apply(
                            Objects.requireNonNullElse(call.accessor().findDynamicProjection(), access.type())));
        }
        Projection fixed = projection.apply(method.getReturnedObjectType());
        require(
                !criteria.loadsPart()
                        || !fixed.equals(Projection.NONE)
                        || !access.type().isRecord(),
                "`fields` would load part of a record, and saving a copy of that would erase the rest; return a projection");
        return call -> criteria.search(call).as(fixed);
    }

    private Function<CallArguments, @Nullable Object> updateOf(MergedAnnotation<?> annotation, Criteria criteria) {
        List<JsonTemplate> stages = Stream.of(annotation.getStringArray("pipeline"))
                .map(stage -> criteria.template(stage, JsonTemplate.Role.EXPRESSION))
                .toList();
        String json = annotation.getString("value");
        require(json.isEmpty() != stages.isEmpty(), "@Update needs either operators or a pipeline");
        if (json.isEmpty()) {
            return call -> criteria.search(call)
                    .update(stages.stream().map(stage -> stage.bind(call)).toList());
        }
        JsonTemplate update = criteria.template(json, JsonTemplate.Role.UPDATE);
        access.requireKnownInUpdate(update.outline());
        return call -> criteria.search(call).update(update.bind(call));
    }

    private Function<CallArguments, @Nullable Object> aggregating(
            QueryMethod method, MethodAnnotations annotations, Criteria criteria, ProjectionFactory proxies) {
        Class<?> type = method.getReturnedObjectType();
        require(
                !method.isPageQuery() && !type.getName().endsWith(".AggregationResults"),
                "an @Aggregation returns a collection, a Slice, a Stream or one result");
        AggregationMethod aggregating = new AggregationMethod(
                access,
                criteria,
                annotations.aggregation().stream()
                        .map(stage -> criteria.template(stage, JsonTemplate.Role.EXPRESSION))
                        .toList());
        return call -> {
            Stream<Object> results = aggregating.results(
                    call,
                    Objects.requireNonNullElse(call.accessor().findDynamicProjection(), type),
                    proxies,
                    method.isSliceQuery());
            if (method.isStreamQuery()) {
                return results;
            }
            try (results) {
                return method.isSliceQuery()
                        ? Search.sliceOf(results.toList(), call.accessor().getPageable())
                        : method.isCollectionQuery()
                                ? results.collect(Collectors.toCollection(ArrayList::new))
                                : Search.onlyOf(results.limit(2).toList()).orElse(null);
            }
        };
    }
}
