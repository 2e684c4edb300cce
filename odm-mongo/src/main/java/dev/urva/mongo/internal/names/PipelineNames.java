package dev.urva.mongo.internal.names;

import static java.util.Objects.requireNonNull;

import dev.urva.error.StrictModeException;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.text.Display;
import dev.urva.internal.track.Selection;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.filter.FormerForms;
import dev.urva.mongo.internal.filter.StoredFormsFilter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Puts stored names in place of Java ones in a pipeline and refuses unknown ones, for as long as its documents have the schema's shape. */
public final class PipelineNames {
    private static final Set<String> KEEPING_SHAPE = Set.of(
            "$match",
            "$sort",
            "$limit",
            "$skip",
            "$sample",
            "$unwind",
            "$redact",
            "$unset",
            "$addFields",
            "$set",
            "$project",
            "$setWindowFields",
            "$lookup",
            "$graphLookup",
            "$geoNear");

    private final Plan plan;
    private final PathNames names;

    /** Paths that mean what they say: an aggregation has made them, or an update tells them from the stored ones. */
    private final Set<String> literal = new HashSet<>();

    /** The paths that earlier stages have set, which the schema need not have. */
    private final Set<String> made = new HashSet<>();

    /** For those that hold a copy of a path of the schema, perhaps filtered, that path. */
    private final Map<String, String> copies = new HashMap<>();

    /** The stored paths of the schema that the stages have read. */
    public final Set<String> named = new LinkedHashSet<>();

    /** The paths of an update, as it spells them. */
    public final Set<String> written = new HashSet<>();

    public final Set<String> sortedBy = new LinkedHashSet<>();
    private boolean isUnwound;
    private boolean isReshaped;

    public PipelineNames(Plan plan) {
        this.plan = plan;
        names = new PathNames(this::stored, PathNames.of(plan).isJavaName());
    }

    private String stored(String path) {
        if (isLiteral(path)) {
            return path;
        }
        String stored = plan.storedPath(path);
        named.add(stored);
        return stored;
    }

    private boolean isLiteral(String path) {
        return literal.stream().anyMatch(outer -> Paths.isWithin(path, outer));
    }

    /** A pipeline that names a field both ways moves it from one stored name to the other, so there both stay. */
    public List<BsonDocument> update(List<BsonDocument> stages) {
        for (BsonDocument given : stages) {
            BsonDocument stage = Clauses.unmarkedKeys(given);
            updateStage(stage, PathNames.noting(written));
            stage.forEach((name, body) -> {
                if (!isReshaped && !isAsStored(given)) {
                    requireKnown(name, body);
                }
                noteCopies(name, body);
                madeBy(name, body).map(plan::storedPath).forEach(made::add);
                isReshaped |= name.startsWith("$replace") && !addsFields(body);
            });
        }
        written.stream()
                .filter(path -> !plan.storedPath(path).equals(path) && written.contains(plan.storedPath(path)))
                .forEach(literal::add);
        stages.stream()
                .flatMap(stage -> pathsIn(stage.get("$unset")))
                .filter(path -> !isLiteral(path))
                .forEach(path -> FormerForms.requireUnambiguous(plan, path));
        return stages.stream()
                .map(stage ->
                        updateStage(Clauses.unmarkedKeys(stage), isAsStored(stage) ? PathNames.noting(named) : names))
                .toList();
    }

    public static boolean isAsStored(BsonDocument stage) {
        return stage.containsKey("$and");
    }

    /** Notes the fields that a new root has beside the document's own. Returns false if they cannot be told. */
    private boolean addsFields(BsonValue root) {
        if (!(root instanceof BsonDocument fields)) {
            return root.equals(new BsonString("$$ROOT"));
        }
        BsonValue parts = fields.get("newRoot", fields.get("$mergeObjects"));
        if (parts != null) {
            return Bsons.oneOrMany(parts).allMatch(this::addsFields);
        }
        made.addAll(fields.keySet());
        return !Clauses.isOperators(fields);
    }

    /** Throws for an unknown path that a stage reads or includes. The server would take it for absent. */
    private void requireKnown(String stage, BsonValue body) {
        ExpressionNames reading = new ExpressionNames(new PathNames(this::knownInStage), true);
        BsonDocument fields = body.isDocument() ? body.asDocument() : new BsonDocument();
        switch (stage) {
            case "$addFields",
                    "$set",
                    "$unwind",
                    "$group",
                    "$sortByCount",
                    "$bucket",
                    "$bucketAuto",
                    "$replaceRoot",
                    "$replaceWith",
                    "$setWindowFields" -> reading.of(body, null);
            case "$project" ->
                Selection.dotted(fields).forEach((path, value) -> {
                    if (!isFlag(value)) {
                        reading.of(value, null);
                    } else if (!Selection.isExclusion(value)) {
                        knownInStage(path);
                    }
                });
            case "$lookup", "$graphLookup" -> {
                pathsIn(fields.get("localField")).forEach(this::knownInStage);
                reading.of(fields.get("let", fields.get("startWith", BsonNull.VALUE)), null);
            }
            default -> {}
        }
    }

    private void noteCopies(String stage, BsonValue body) {
        Map<String, String> found = new HashMap<>();
        if (!isReshaped
                && Set.of("$set", "$addFields", "$project").contains(stage)
                && body instanceof BsonDocument fields) {
            Selection.dotted(fields).forEach((path, value) -> {
                String source = ExpressionNames.certainShapeOf(value, new PathNames(plan::storedPath));
                if (source != null
                        && !source.isEmpty()
                        && !isMade(source)
                        && plan.resolve(source).node() != null) {
                    found.put(path, source);
                }
            });
        }
        madeBy(stage, body)
                .forEach(path ->
                        copies.keySet().removeIf(copy -> Paths.overlap(plan.storedPath(copy), plan.storedPath(path))));
        copies.putAll(found);
    }

    /** Throws if a path inside a copy is unknown in the original, or would be sent under its Java name. */
    private void requireKnownInCopy(String path) {
        copies.forEach((copy, source) -> {
            if (path.startsWith(copy + ".")) {
                String inside = new KnownPaths(plan)
                        .require(source + path.substring(copy.length()), KnownPaths.STAGE_AS_STORED)
                        .substring(source.length());
                if (!(isLiteral(path) ? path : plan.storedPath(path)).endsWith(inside)) {
                    throw new StrictModeException(
                            path,
                            "has a Java name inside a field that a stage has set; write `" + Display.line(copy + inside)
                                    + "`");
                }
            }
        });
    }

    private String knownInStage(String path) {
        requireKnownInCopy(path);
        if (!isMade(path) && !isMade(plan.storedPath(path))) {
            new KnownPaths(plan).require(path, KnownPaths.STAGE_AS_STORED);
        }
        return path;
    }

    private static boolean isFlag(BsonValue value) {
        return value.isNumber() || value.isBoolean();
    }

    private static Stream<String> madeBy(String stage, BsonValue body) {
        BsonDocument fields = body.isDocument() ? body.asDocument() : new BsonDocument();
        return switch (stage) {
            case "$addFields", "$set" -> Selection.dotted(fields).keySet().stream();
            case "$project" ->
                Selection.dotted(fields).entrySet().stream()
                        .filter(field -> !isFlag(field.getValue()))
                        .map(Map.Entry::getKey);
            case "$setWindowFields" -> madeBy("$set", fields.get("output", BsonNull.VALUE));
            default ->
                Stream.of("as", "distanceField", "includeLocs", "includeArrayIndex")
                        .flatMap(key -> pathsIn(fields.get(key)));
        };
    }

    public static Stream<String> pathsIn(@Nullable BsonValue paths) {
        return Bsons.oneOrMany(paths)
                .filter(BsonValue::isString)
                .map(path -> path.asString().getValue());
    }

    private static BsonDocument updateStage(BsonDocument stage, PathNames names) {
        return Bsons.mapValues(stage, (name, body) -> switch (name) {
            case "$unset" -> paths(body, names);
            case "$replaceRoot" ->
                body instanceof BsonDocument root && root.size() == 1 && root.containsKey("newRoot")
                        ? new BsonDocument(
                                "newRoot", new ExpressionNames(names).of(requireNonNull(root.get("newRoot")), ""))
                        : body;
            default -> new ExpressionNames(names).of(body, "");
        });
    }

    private static BsonValue paths(BsonValue body, PathNames names) {
        return body instanceof BsonString path
                ? new BsonString(names.below("", path.getValue()))
                : Bsons.mapElements(body, path -> paths(path, names));
    }

    /** A stage that is as stored keeps its mark. */
    public List<BsonDocument> aggregation(List<BsonDocument> stages) {
        isReshaped = false;
        List<BsonDocument> result = new ArrayList<>();
        for (BsonDocument given : stages) {
            isReshaped |= given.size() != 1;
            BsonDocument stage = isReshaped || isAsStored(given) ? given : Bsons.mapValues(given, this::bodyOf);
            result.add(stage);
            Clauses.unmarkedKeys(stage).forEach((name, body) -> {
                noteCopies(name, body);
                madeBy(name, body).forEach(literal::add);
                isUnwound |= name.equals("$unwind");
                isReshaped |= !KEEPING_SHAPE.contains(name);
            });
        }
        return result;
    }

    private BsonValue bodyOf(String stage, BsonValue body) {
        requireKnown(stage, body);
        if (stage.equals("$unset")) {
            return paths(body, names);
        }
        if (!(body instanceof BsonDocument fields)) {
            return names.expression(body);
        }
        return switch (stage) {
            case "$match" -> match(filter(fields));
            case "$sort" -> sort(fields);
            case "$project" -> projection(fields);
            case "$setWindowFields", "$lookup", "$graphLookup", "$geoNear" -> withPathArguments(fields);
            case "$addFields",
                    "$set",
                    "$unwind",
                    "$redact",
                    "$group",
                    "$sortByCount",
                    "$bucket",
                    "$bucketAuto",
                    "$replaceRoot",
                    "$replaceWith" -> names.expression(fields);
            case "$facet" -> facets(fields);
            default -> fields;
        };
    }

    /** What a stage has made or unwound is not as the schema has it, but a range that has no true order is refused all the same. */
    private BsonDocument match(BsonDocument filter) {
        BsonDocument declared = new BsonDocument();
        filter.forEach((key, condition) -> {
            if (literal.isEmpty() || !(key.startsWith("$") || isLiteral(key))) {
                declared.put(key, condition);
            }
        });
        BsonDocument inAnyForm = new StoredFormsFilter(plan).filter(declared);
        return literal.isEmpty() && !isUnwound ? inAnyForm : filter;
    }

    private BsonDocument filter(BsonDocument filter) {
        KnownPaths known = new KnownPaths(plan);
        new PathNames(this::known, name -> false, (path, value) -> {
                    if (!isMade(path)) {
                        known.inValue(path, value);
                    }
                })
                .filter(filter);
        return names.filter(filter);
    }

    private String known(String path) {
        requireKnownInCopy(path);
        return isMade(path) ? path : new KnownPaths(plan).require(path);
    }

    private boolean isMade(String path) {
        return Stream.concat(literal.stream(), made.stream()).anyMatch(each -> Paths.overlap(path, each));
    }

    private BsonDocument sort(BsonDocument order) {
        order.keySet().stream()
                .filter(path -> !path.startsWith("$") && !order.isDocument(path))
                .forEach(this::known);
        order.keySet().stream()
                .filter(path -> !path.startsWith("$"))
                .filter(path -> !isLiteral(path))
                .map(this::stored)
                .forEach(sortedBy::add);
        return Clauses.unmarkedKeys(names.keys("", order));
    }

    /** A top-level field comes out under the name that it was asked for by. */
    private BsonDocument projection(BsonDocument fields) {
        BsonDocument result = new BsonDocument();
        Selection.dotted(fields).forEach((path, value) -> {
            boolean isFlag = isFlag(value);
            String stored = isFlag ? stored(path) : path;
            if (isFlag && !Selection.isExclusion(value) && !stored.equals(path) && path.indexOf('.') < 0) {
                result.put(path, new BsonString("$" + stored));
            } else {
                result.put(stored, names.expression(value));
            }
        });
        return result;
    }

    private BsonDocument withPathArguments(BsonDocument arguments) {
        return Bsons.mapValues(arguments, (name, value) -> switch (name) {
            case "localField", "key" -> paths(value, names);
            case "let", "startWith", "partitionBy", "output" -> names.expression(value);
            case "sortBy" -> value instanceof BsonDocument order ? sort(order) : value;
            case "query" -> value instanceof BsonDocument filter ? Clauses.unmarked(filter(filter)) : value;
            default -> value;
        });
    }

    private BsonDocument facets(BsonDocument facets) {
        Set<String> before = Set.copyOf(literal);
        return Bsons.mapValues(facets, (name, stages) -> {
            literal.retainAll(before);
            copies.clear();
            return stages instanceof BsonArray list && list.stream().allMatch(BsonValue::isDocument)
                    ? new BsonArray(
                            aggregation(list.stream().map(BsonValue::asDocument).toList()))
                    : stages;
        });
    }
}
