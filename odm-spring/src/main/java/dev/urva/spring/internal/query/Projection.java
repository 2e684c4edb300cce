package dev.urva.spring.internal.query;

import dev.urva.hook.Event;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.reflect.TypeUse;
import dev.urva.mongo.internal.read.PartReads;
import dev.urva.mongo.internal.read.Reads;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Store;
import java.beans.PropertyDescriptor;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.Document;
import org.jspecify.annotations.Nullable;
import org.springframework.data.projection.ProjectionFactory;
import org.springframework.data.projection.ProjectionInformation;

/**
 * What a method returns for each match.
 *
 * @param paths the top-level paths that it needs; null if it needs the entity
 * @param shape makes the result of the entity, or of the values of those paths by Java name
 */
record Projection(@Nullable List<String> paths, UnaryOperator<Object> shape) {
    static final Projection NONE = new Projection(null, UnaryOperator.identity());

    /** Throws if the type asks for what the entity does not have. */
    static Projection of(Store<?> store, Class<?> type, ProjectionFactory proxies) {
        if (type.isAssignableFrom(store.type) || store.type.isAssignableFrom(type)) {
            return NONE;
        }
        if (type == Document.class || type == Map.class) {
            return new Projection(
                    null,
                    entity -> Encoder.encode(store.basePlan, entity).decode(store.codecs.documents(Document.class)));
        }
        if (TypeUse.isFromJdk(type) || type.isEnum() || type.getName().startsWith("org.bson.")) {
            throw new IllegalArgumentException(type.getSimpleName() + " is neither the entity nor a projection of it");
        }
        if (!type.isInterface()) {
            DataClass copy = DataClass.of(type, store.plan.root());
            return new Projection(pathsOf(store, copy.sources()), copy::from);
        }
        ProjectionInformation information = proxies.getProjectionInformation(type);
        List<String> names = information.getInputProperties().stream()
                .map(PropertyDescriptor::getName)
                .toList();
        if (information.isClosed()) {
            names.forEach(name -> DataClass.requireIn(store.plan.root(), type, name));
        }
        return new Projection(
                information.isClosed() ? pathsOf(store, names) : null,
                source -> proxies.createProjection(type, source));
    }

    /** A computed property, or a load hook, needs the entity. */
    private static @Nullable List<String> pathsOf(Store<?> store, List<String> names) {
        List<Plan> plans = Nodes.plansOf(store.plan.root()).toList();
        boolean isHooked = Nodes.reachable(store.plan.root()).stream()
                .flatMap(Nodes::plansOf)
                .anyMatch(plan -> plan.spec.hooks.has(Event.LOAD));
        List<String> paths = new ArrayList<>();
        for (String name : names) {
            List<String> stored = plans.stream()
                    .flatMap(plan -> Stream.of(plan.names)
                            .filter(each -> plan.javaNameOf(each).equals(name)))
                    .toList();
            if (stored.isEmpty() || isHooked) {
                return null;
            }
            paths.addAll(stored);
        }
        return paths.isEmpty() ? null : paths;
    }

    Object of(Object entity) {
        return shape.apply(entity);
    }

    /** {@code fields} is the projection that the method itself asks of the server, if any. */
    Stream<Object> find(Store<?> store, Settings settings, BsonDocument filter, @Nullable BsonDocument fields) {
        PartReads<?> parts = new PartReads<>(store, settings);
        Stream<?> sources = paths != null
                ? parts.fields(filter, fields != null ? fields : PartReads.projectionOf(store.plan, paths))
                : fields != null ? parts.objects(filter, fields) : new Reads<>(store).find(filter, settings);
        return sources.map(shape);
    }
}
