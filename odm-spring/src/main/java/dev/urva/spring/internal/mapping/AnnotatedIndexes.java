package dev.urva.spring.internal.mapping;

import dev.urva.internal.mapping.Dialect;
import dev.urva.internal.mapping.MappedPath;
import dev.urva.internal.scalar.Bsons;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.bson.BSONException;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonDouble;
import org.bson.BsonInt32;
import org.bson.BsonInt64;
import org.bson.BsonString;
import org.bson.json.JsonParseException;
import org.jspecify.annotations.Nullable;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.format.annotation.DurationFormat;
import org.springframework.format.datetime.standard.DurationFormatterUtils;

/** Declares the indexes that Spring Data would build, under the names that it gives them, so that either finds the other's. */
public final class AnnotatedIndexes {
    private final MappedPath root;
    private final Set<Dialect.Index> found = new LinkedHashSet<>();
    private final BsonDocument textKeys = new BsonDocument();
    private final BsonDocument textOptions = new BsonDocument();

    private AnnotatedIndexes(MappedPath root) {
        this.root = root;
    }

    static List<Dialect.Index> of(MappedPath root) {
        AnnotatedIndexes indexes = new AnnotatedIndexes(root);
        indexes.ofClasses("", root);
        root.forEachPath((path, field) -> {
            try {
                indexes.ofField(path, field);
                indexes.ofClasses(path, field);
            } catch (IllegalArgumentException e) {
                throw new IllegalArgumentException(
                        "The index on `" + path + "` of " + root.valueType().getSimpleName() + ": " + e.getMessage(),
                        e);
            }
        });
        indexes.addText();
        return List.copyOf(indexes.found);
    }

    /** Whether a field has an index for the surface of the earth. */
    public static boolean isSpherical(MappedPath field) {
        return new SpringAnnotations(field.annotations())
                .text(SpringAnnotations.GEO, "type")
                .equals("GEO_2DSPHERE");
    }

    private void ofClasses(String path, MappedPath field) {
        field.classes()
                .flatMap(each -> SpringAnnotations.of(each.valueType()).all(SpringAnnotations.COMPOUND))
                .forEach(annotation -> {
                    BsonDocument keys = new BsonDocument();
                    json(annotation, "def").forEach((key, order) -> keys.put(within(path, key), order));
                    if (keys.isEmpty() && path.isEmpty()) {
                        throw new IllegalArgumentException(
                                "@CompoundIndex on " + root.valueType().getSimpleName() + " names no keys");
                    }
                    String name = annotation.getString("name");
                    add(
                            keys.isEmpty() ? new BsonDocument(path, new BsonInt32(1)) : keys,
                            annotation,
                            within(path, name),
                            new BsonDocument());
                });
    }

    private static String within(String path, String name) {
        return path.isEmpty() || name.isEmpty() ? path + name : path + "." + name;
    }

    private void ofField(String path, MappedPath field) {
        SpringAnnotations annotations = new SpringAnnotations(field.annotations());
        annotations
                .get(SpringAnnotations.INDEXED)
                .filter(unused -> !path.equals(MappedPath.ID))
                .ifPresent(annotation -> {
                    BsonDocument options = new BsonDocument();
                    lifetimeOf(annotation)
                            .ifPresent(age -> options.put("expireAfterSeconds", new BsonInt64(age.toSeconds())));
                    add(
                            new BsonDocument(
                                    path,
                                    new BsonInt32(
                                            SpringAnnotations.textOf(annotation, "direction")
                                                            .equals("DESCENDING")
                                                    ? -1
                                                    : 1)),
                            annotation,
                            nameOf(path, annotation),
                            options,
                            field);
                });
        annotations.get(SpringAnnotations.GEO).ifPresent(annotation -> addGeo(path, annotation, isSpherical(field)));
        annotations
                .get(SpringAnnotations.HASHED)
                .ifPresent(annotation ->
                        add(new BsonDocument(path, new BsonString("hashed")), annotation, "", new BsonDocument()));
        annotations
                .get(SpringAnnotations.TEXT)
                .ifPresent(annotation -> noteText(path, field, annotation.getFloat("weight")));
        if (annotations.has(SpringAnnotations.LANGUAGE) && !path.contains(".")) {
            textOptions.put("language_override", new BsonString(path));
        }
    }

    private static String nameOf(String path, MergedAnnotation<?> annotation) {
        String name = annotation.getString("name");
        return name.isEmpty() ? path : path.substring(0, path.lastIndexOf('.') + 1) + name;
    }

    private static Optional<Duration> lifetimeOf(MergedAnnotation<?> annotation) {
        String text = annotation.getString("expireAfter").replace(" ", "");
        return (text.isEmpty()
                        ? annotation
                                .getValue("expireAfterSeconds", Integer.class)
                                .map(seconds -> Duration.ofSeconds(seconds))
                        : Optional.of(DurationFormatterUtils.detectAndParse(text, DurationFormat.Unit.SECONDS)))
                .filter(age -> !age.isNegative());
    }

    private void addGeo(String path, MergedAnnotation<?> annotation, boolean isSpherical) {
        BsonDocument options = new BsonDocument();
        if (!isSpherical) {
            options.put("bits", new BsonInt32(annotation.getInt("bits")));
            Stream.of("min", "max").forEach(bound -> options.put(bound, new BsonDouble(annotation.getInt(bound))));
        }
        add(
                new BsonDocument(path, new BsonString(isSpherical ? "2dsphere" : "2d")),
                annotation,
                nameOf(path, annotation),
                options);
    }

    /** On an embedded object, it takes in all of that object's text. */
    private void noteText(String path, MappedPath field, float weight) {
        MappedPath held = innermost(field);
        if (held.isObject()) {
            held.forEachPath((below, inner) -> {
                if (inner.valueType() == String.class) {
                    noteText(path + "." + below, inner, weight);
                }
            });
            return;
        }
        textKeys.put(path, new BsonString("text"));
        if (weight != 1) {
            Bsons.open(textOptions, "weights").put(path, new BsonInt32((int) weight));
        }
    }

    private static MappedPath innermost(MappedPath field) {
        MappedPath member = field.element() != null ? field.element() : field.mapValue();
        return member == null ? field : innermost(member);
    }

    private void addText() {
        String language = SpringAnnotations.of(root.valueType()).text(SpringAnnotations.DOCUMENT, "language");
        if (!language.isEmpty()) {
            textOptions.put("default_language", new BsonString(language));
        }
        if (!textKeys.isEmpty()) {
            found.add(new Dialect.Index(
                    textKeys,
                    textOptions.append("name", new BsonString(root.valueType().getSimpleName() + "_TextIndex")),
                    null,
                    null));
        }
    }

    private void add(BsonDocument keys, MergedAnnotation<?> annotation, String name, BsonDocument options) {
        add(keys, annotation, name, options, null);
    }

    private void add(
            BsonDocument keys,
            MergedAnnotation<?> annotation,
            String name,
            BsonDocument options,
            @Nullable MappedPath field) {
        if (name.contains("#{") || name.contains("${")) {
            throw SpringAnnotations.unsupported(
                    "An expression for a name", "@" + annotation.getType().getSimpleName());
        }
        if (!name.isEmpty() && !isSet(annotation, "useGeneratedName")) {
            options.put("name", new BsonString(name));
        }
        Stream.of("unique", "sparse")
                .filter(flag -> isSet(annotation, flag))
                .forEach(flag -> options.put(flag, BsonBoolean.TRUE));
        String collation = SpringAnnotations.textOf(annotation, "collation");
        if (!collation.isEmpty()) {
            options.put(
                    "collation",
                    collation.strip().startsWith("{")
                            ? json(annotation, "collation")
                            : new BsonDocument("locale", new BsonString(collation)));
        }

        BsonDocument partial = json(annotation, "partialFilter");
        found.add(new Dialect.Index(keys, options, partial.isEmpty() ? null : partial, field));
    }

    private static boolean isSet(MergedAnnotation<?> annotation, String flag) {
        return Boolean.parseBoolean(SpringAnnotations.textOf(annotation, flag));
    }

    private static BsonDocument json(MergedAnnotation<?> annotation, String attribute) {
        String text = SpringAnnotations.textOf(annotation, attribute);
        try {
            return text.isBlank() ? new BsonDocument() : BsonDocument.parse(text);
        } catch (JsonParseException | BSONException e) {
            throw new IllegalArgumentException(
                    "The " + attribute + " of @" + annotation.getType().getSimpleName() + " is no JSON object: " + text,
                    e);
        }
    }
}
