package dev.urva.spring.internal.mapping;

import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import java.time.Duration;
import java.util.LinkedHashSet;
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
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.format.annotation.DurationFormat;
import org.springframework.format.datetime.standard.DurationFormatterUtils;

/** Declares the indexes that Spring Data would build, under the names that it gives them, so that either finds the other's. */
public final class AnnotatedIndexes {
    private final Plan root;
    private final Set<Blueprint.IndexSpec> found = new LinkedHashSet<>();
    private final BsonDocument textKeys = new BsonDocument();
    private final BsonDocument textOptions = new BsonDocument();

    private AnnotatedIndexes(Plan root) {
        this.root = root;
    }

    static void declare(Plan root) {
        AnnotatedIndexes indexes = new AnnotatedIndexes(root);
        indexes.ofClasses("", root.root());
        Nodes.forEachPath(root, (path, node) -> {
            try {
                indexes.ofField(path, node);
                indexes.ofClasses(path, node);
            } catch (IllegalArgumentException e) {
                throw new IllegalArgumentException(
                        "The index on `" + path + "` of " + root.valueType().getSimpleName() + ": " + e.getMessage(),
                        e);
            }
        });
        indexes.addText();
        root.spec.indexes.addAll(indexes.found);
    }

    /** Whether a field has an index for the surface of the earth. */
    public static boolean isSpherical(Node node) {
        return new SpringAnnotations(node.declared.annotations)
                .text(SpringAnnotations.GEO, "type")
                .equals("GEO_2DSPHERE");
    }

    private void ofClasses(String path, Node node) {
        Nodes.plansOf(node)
                .flatMap(plan -> SpringAnnotations.of(plan.valueType()).all(SpringAnnotations.COMPOUND))
                .forEach(annotation -> {
                    BsonDocument keys = new BsonDocument();
                    json(annotation, "def")
                            .forEach((key, order) -> keys.put(root.storedPath(Paths.join(path, key)), order));
                    if (keys.isEmpty() && path.isEmpty()) {
                        throw new IllegalArgumentException(
                                "@CompoundIndex on " + root.valueType().getSimpleName() + " names no keys");
                    }
                    String name = annotation.getString("name");
                    add(
                            keys.isEmpty() ? new BsonDocument(path, new BsonInt32(1)) : keys,
                            annotation,
                            name.isEmpty() ? path : Paths.join(path, name),
                            new BsonDocument());
                });
    }

    private void ofField(String path, Node node) {
        SpringAnnotations annotations = new SpringAnnotations(node.declared.annotations);
        annotations
                .get(SpringAnnotations.INDEXED)
                .filter(unused -> !path.equals(Plan.ID))
                .ifPresent(annotation -> {
                    // The server takes one index on these keys, so it must do what Urva's own annotations ask as well.
                    BsonDocument options = node.declared.indexOptions();
                    node.declared.index = null;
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
                            options);
                });
        annotations.get(SpringAnnotations.GEO).ifPresent(annotation -> addGeo(path, annotation, isSpherical(node)));
        annotations
                .get(SpringAnnotations.HASHED)
                .ifPresent(annotation ->
                        add(new BsonDocument(path, new BsonString("hashed")), annotation, "", new BsonDocument()));
        annotations
                .get(SpringAnnotations.TEXT)
                .ifPresent(annotation -> noteText(path, node, annotation.getFloat("weight")));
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
    private void noteText(String path, Node node, float weight) {
        if (node.innermost() instanceof ObjectNode object) {
            Nodes.forEachPath(object.plan(), (below, inner) -> {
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

    private void addText() {
        String language = SpringAnnotations.of(root.valueType()).text(SpringAnnotations.DOCUMENT, "language");
        if (!language.isEmpty()) {
            textOptions.put("default_language", new BsonString(language));
        }
        if (!textKeys.isEmpty()) {
            found.add(new Blueprint.IndexSpec(
                    textKeys,
                    textOptions.append("name", new BsonString(root.valueType().getSimpleName() + "_TextIndex")),
                    null));
        }
    }

    private void add(BsonDocument keys, MergedAnnotation<?> annotation, String name, BsonDocument options) {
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
        root.spec.indexes.removeIf(own -> {
            boolean isSame = own.partialFilter() == null
                    && own.keys() instanceof BsonDocument ownKeys
                    && ownKeys.toJson().equals(keys.toJson());
            if (isSame) {
                own.options().forEach(options::putIfAbsent);
            }
            return isSame;
        });
        BsonDocument partial = json(annotation, "partialFilter");
        found.add(new Blueprint.IndexSpec(keys, options, partial.isEmpty() ? null : partial));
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
