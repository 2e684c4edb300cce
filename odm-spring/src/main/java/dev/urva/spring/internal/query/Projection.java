package dev.urva.spring.internal.query;

import dev.urva.hook.Event;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.reflect.TypeUse;
import dev.urva.mongo.Option;
import dev.urva.mongo.internal.spi.ModelAccess;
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
    static Projection of(ModelAccess<?> access, Class<?> type, ProjectionFactory proxies) {
        if (type.isAssignableFrom(access.type()) || access.type().isAssignableFrom(type)) {
            return NONE;
        }
        if (type == Document.class || type == Map.class) {
            return new Projection(
                    null,
                    entity -> Encoder.encode(access.store.basePlan, entity)
                            .decode(access.store.codecs.documents(Document.class)));
        }
        if (TypeUse.isFromJdk(type) || type.isEnum() || type.getName().startsWith("org.bson.")) {
            throw new IllegalArgumentException(type.getSimpleName() + " is neither the entity nor a projection of it");
        }
        if (!type.isInterface()) {
            DataClass copy = DataClass.of(type, access.store.plan.root());
            return new Projection(pathsOf(access, copy.sources()), copy::from);
        }
        ProjectionInformation information = proxies.getProjectionInformation(type);
        List<String> names = information.getInputProperties().stream()
                .map(PropertyDescriptor::getName)
                .toList();
        if (information.isClosed()) {
            names.forEach(name -> DataClass.requireIn(access.store.plan.root(), type, name));
        }
        return new Projection(
                information.isClosed() ? pathsOf(access, names) : null,
                source -> proxies.createProjection(type, source));
    }

    /** A computed property, or a load hook, needs the entity. */
    private static @Nullable List<String> pathsOf(ModelAccess<?> access, List<String> names) {
        List<Plan> plans = Nodes.plansOf(access.store.plan.root()).toList();
        boolean isHooked = Nodes.reachable(access.store.plan.root()).stream()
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
    Stream<Object> find(
            ModelAccess<?> access, BsonDocument filter, @Nullable BsonDocument fields, Option.Find[] options) {
        Stream<?> sources = paths != null
                ? access.findFields(filter, fields != null ? fields : access.projectionOf(paths), options)
                : fields != null
                        ? access.findPartial(filter, fields, options)
                        : access.model().find(filter, options);
        return sources.map(shape);
    }
}
