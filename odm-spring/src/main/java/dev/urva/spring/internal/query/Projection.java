package dev.urva.spring.internal.query;

import com.mongodb.MongoClientSettings;
import dev.urva.hook.Event;
import dev.urva.internal.reflect.TypeUse;
import dev.urva.mongo.Model;
import dev.urva.mongo.Option;
import dev.urva.mongo.internal.spi.ModelAccess;
import dev.urva.spring.internal.mapping.OmittedFields;
import java.beans.PropertyDescriptor;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.Document;
import org.bson.RawBsonDocument;
import org.bson.UuidRepresentation;
import org.bson.codecs.Codec;
import org.bson.codecs.configuration.CodecRegistries;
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
    private static final Codec<Document> DOCUMENTS = CodecRegistries.withUuidRepresentation(
                    MongoClientSettings.getDefaultCodecRegistry(), UuidRepresentation.STANDARD)
            .get(Document.class);

    /** Throws if the type asks for what the entity does not have. */
    static Projection of(ModelAccess<?> access, Class<?> type, ProjectionFactory proxies) {
        if (type.isAssignableFrom(access.type()) || access.type().isAssignableFrom(type)) {
            return NONE;
        }
        if (type == Document.class || type == Map.class) {
            return asDocument(access.model());
        }
        if (TypeUse.isFromJdk(type) || type.isEnum() || type.getName().startsWith("org.bson.")) {
            throw new IllegalArgumentException(type.getSimpleName() + " is neither the entity nor a projection of it");
        }
        OmittedFields.noteProjection(type, access.root());
        if (!type.isInterface()) {
            DataClass copy = DataClass.of(type, access.root());
            return new Projection(pathsOf(access, copy.sources()), copy::from);
        }
        ProjectionInformation information = proxies.getProjectionInformation(type);
        List<String> names = information.getInputProperties().stream()
                .map(PropertyDescriptor::getName)
                .toList();
        if (information.isClosed()) {
            names.forEach(name -> DataClass.requireIn(access.root(), type, name));
        }
        return new Projection(
                information.isClosed() ? pathsOf(access, names) : null,
                source -> proxies.createProjection(type, source));
    }

    private static <T> Projection asDocument(Model<T> model) {
        Codec<T> codec = model.codec();
        return new Projection(
                null, entity -> new RawBsonDocument(codec.getEncoderClass().cast(entity), codec).decode(DOCUMENTS));
    }

    /** A computed property, or a load hook, needs the entity. */
    private static @Nullable List<String> pathsOf(ModelAccess<?> access, List<String> names) {
        boolean isHooked = access.root().hasHook(Event.LOAD);
        List<String> paths = new ArrayList<>();
        for (String name : names) {
            List<String> stored = access.root()
                    .classes()
                    .flatMap(owner -> owner.fieldNames().stream()
                            .filter(each -> owner.javaNameOf(each).equals(name)))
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
