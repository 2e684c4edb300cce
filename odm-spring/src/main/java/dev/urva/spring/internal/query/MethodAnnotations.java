package dev.urva.spring.internal.query;

import com.mongodb.ReadPreference;
import com.mongodb.client.model.Collation;
import com.mongodb.client.model.CollationAlternate;
import com.mongodb.client.model.CollationCaseFirst;
import com.mongodb.client.model.CollationMaxVariable;
import com.mongodb.client.model.CollationStrength;
import dev.urva.mongo.Option;
import dev.urva.mongo.Options;
import dev.urva.mongo.internal.spi.ModelAccess;
import dev.urva.spring.Query;
import dev.urva.spring.Update;
import dev.urva.spring.internal.mapping.SpringAnnotations;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.jspecify.annotations.Nullable;
import org.springframework.core.annotation.MergedAnnotation;

/** What the annotations on a query method say: Urva's own, or Spring Data MongoDB's. */
final class MethodAnnotations {
    private static final String THEIRS = "org.springframework.data.mongodb.repository.";
    private static final String COLLATION = "org.springframework.data.mongodb.core.annotation.Collation";
    private static final Set<String> SUPPORTED = Set.of(
            "Query",
            "CountQuery",
            "ExistsQuery",
            "DeleteQuery",
            "Update",
            "Aggregation",
            "Hint",
            "Meta",
            "ReadPreference");

    private final SpringAnnotations annotations;
    private final @Nullable MergedAnnotation<?> query;

    MethodAnnotations(Method method, Class<?> repository) {
        annotations = new SpringAnnotations(Stream.concat(
                        Stream.of(method.getAnnotations()),
                        Stream.of(repository.getAnnotations())
                                .filter(each -> each.annotationType().getName().equals(THEIRS + "ReadPreference")))
                .toList());
        query = either(Query.class).orElse(null);
        for (Annotation annotation : method.getAnnotations()) {
            Class<?> type = annotation.annotationType();
            if (type.getName().startsWith(THEIRS) && !SUPPORTED.contains(type.getSimpleName())) {
                throw new IllegalArgumentException("@" + type.getSimpleName() + " is not supported");
            }
        }
        annotations
                .get(THEIRS + "Meta")
                .ifPresent(meta -> Stream.of("cursorBatchSize", "comment", "flags", "allowDiskUse")
                        .filter(meta::hasNonDefaultValue)
                        .forEach(attribute -> {
                            throw new IllegalArgumentException("@Meta(" + attribute + " = ..) is not supported");
                        }));
    }

    private Optional<MergedAnnotation<?>> either(Class<?> own) {
        return annotations.get(own.getName()).or(() -> annotations.get(THEIRS + own.getSimpleName()));
    }

    /** Returns an attribute of {@code @Query} as text; empty if there is none. */
    String query(String attribute) {
        return query == null ? "" : SpringAnnotations.textOf(query, attribute);
    }

    boolean asksTo(String action) {
        return Boolean.parseBoolean(query(action));
    }

    Optional<MergedAnnotation<?>> update() {
        return either(Update.class);
    }

    List<String> aggregation() {
        return annotations
                .get(THEIRS + "Aggregation")
                .map(annotation -> List.of(annotation.getStringArray("pipeline")))
                .orElse(List.of());
    }

    String collation() {
        return firstText(COLLATION);
    }

    /** Returns the hint, the read preference and the time limit, where the method has them. */
    List<Option> options() {
        List<Option> options = new ArrayList<>();
        String hint = firstText(THEIRS + "Hint");
        if (!hint.isEmpty()) {
            options.add(hint.strip().startsWith("{") ? Options.hint(BsonDocument.parse(hint)) : ModelAccess.hint(hint));
        }
        String preference = firstText(THEIRS + "ReadPreference");
        if (!preference.isEmpty()) {
            options.add(Options.readPreference(ReadPreference.valueOf(preference)));
        }
        annotations
                .get(THEIRS + "Meta")
                .map(meta -> meta.getLong("maxExecutionTimeMs"))
                .filter(millis -> millis > 0)
                .ifPresent(millis -> options.add(Options.timeLimit(Duration.ofMillis(millis))));
        return options;
    }

    private String firstText(String name) {
        return annotations
                .all(name)
                .map(annotation -> annotation.getString("value"))
                .filter(text -> !text.isEmpty())
                .findFirst()
                .orElse("");
    }

    /** Reads the server's own form of a collation. */
    static Collation collationOf(BsonDocument fields) {
        Collation.Builder collation = Collation.builder();
        fields.forEach((name, value) -> {
            switch (name) {
                case "locale" -> collation.locale(value.asString().getValue());
                case "strength" ->
                    collation.collationStrength(
                            CollationStrength.fromInt(value.asNumber().intValue()));
                case "caseLevel" -> collation.caseLevel(value.asBoolean().getValue());
                case "caseFirst" ->
                    collation.collationCaseFirst(
                            CollationCaseFirst.fromString(value.asString().getValue()));
                case "numericOrdering" ->
                    collation.numericOrdering(value.asBoolean().getValue());
                case "alternate" ->
                    collation.collationAlternate(
                            CollationAlternate.fromString(value.asString().getValue()));
                case "maxVariable" ->
                    collation.collationMaxVariable(
                            CollationMaxVariable.fromString(value.asString().getValue()));
                case "normalization" ->
                    collation.normalization(value.asBoolean().getValue());
                case "backwards" -> collation.backwards(value.asBoolean().getValue());
                default -> throw new IllegalArgumentException("a collation has no `" + name + "`");
            }
        });
        return collation.build();
    }
}
