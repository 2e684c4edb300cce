package dev.urva.mongo.internal.names;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.track.Selection;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.filter.FormerForms;
import dev.urva.mongo.internal.filter.StoredFormsFilter;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Puts stored names in place of Java ones in a pipeline, for as long as its documents have the schema's shape. */
public final class PipelineNames {
    private final Plan plan;
    private final PathNames names;

    /** Paths that mean what they say: an aggregation has made them, or an update tells them from the stored ones. */
    private final Set<String> literal = new HashSet<>();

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

        stages.forEach(stage -> updateStage(stage, PathNames.noting(written)));
        written.stream()
                .filter(path -> !plan.storedPath(path).equals(path) && written.contains(plan.storedPath(path)))
                .forEach(literal::add);
        stages.stream()
                .flatMap(stage -> pathsIn(stage.get("$unset")))
                .filter(path -> !isLiteral(path))
                .forEach(path -> FormerForms.requireUnambiguous(plan, path));
        return stages.stream().map(stage -> updateStage(stage, names)).toList();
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

    public List<BsonDocument> aggregation(List<BsonDocument> stages) {
        isReshaped = false;
        List<BsonDocument> result = new ArrayList<>();
        for (BsonDocument stage : stages) {
            isReshaped |= stage.size() != 1;
            result.add(isReshaped ? stage : Bsons.mapValues(stage, this::bodyOf));
        }
        return result;
    }

    private BsonValue bodyOf(String stage, BsonValue body) {
        isUnwound |= stage.equals("$unwind");
        if (stage.equals("$unwind") && body instanceof BsonDocument arguments) {
            pathsIn(arguments.get("includeArrayIndex")).forEach(literal::add);
        }
        if (stage.equals("$unset")) {
            return paths(body, names);
        }
        if (Set.of("$limit", "$skip", "$sample", "$unwind", "$redact").contains(stage)) {
            return names.expression(body);
        }
        if (!(body instanceof BsonDocument fields)) {
            return reshaping(names.expression(body));
        }
        return switch (stage) {
            case "$match" -> match(filter(fields));
            case "$sort" -> sort(fields);
            case "$addFields", "$set" -> making(names.expression(fields), Selection.dotted(fields).keySet().stream());
            case "$project" -> projection(fields);
            case "$setWindowFields" ->
                making(
                        withPathArguments(fields),
                        fields.get("output") instanceof BsonDocument output
                                ? output.keySet().stream()
                                : Stream.empty());
            case "$lookup", "$graphLookup", "$geoNear" ->
                making(
                        withPathArguments(fields),
                        Stream.of("as", "distanceField", "includeLocs").flatMap(key -> pathsIn(fields.get(key))));
            case "$group", "$sortByCount", "$bucket", "$bucketAuto", "$replaceRoot", "$replaceWith" ->
                reshaping(names.expression(fields));
            case "$facet" -> reshaping(facets(fields));
            default -> reshaping(fields);
        };
    }

    /** For a stage after which the documents no longer have the schema's shape. */
    private BsonValue reshaping(BsonValue body) {
        isReshaped = true;
        return body;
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
        return isMade(path) ? path : new KnownPaths(plan).require(path);
    }

    private boolean isMade(String path) {
        return literal.stream().anyMatch(made -> Paths.overlap(path, made));
    }

    private BsonValue making(BsonValue body, Stream<String> made) {
        made.forEach(literal::add);
        return body;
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
            boolean isFlag = value.isNumber() || value.isBoolean();
            String stored = isFlag ? stored(path) : path;
            if (isFlag && !Selection.isExclusion(value) && !stored.equals(path) && path.indexOf('.') < 0) {
                result.put(path, new BsonString("$" + stored));
            } else {
                result.put(stored, names.expression(value));
            }
        });
        result.forEach((path, value) -> {
            if (!value.isNumber() && !value.isBoolean()) {
                literal.add(path);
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
            return stages instanceof BsonArray list && list.stream().allMatch(BsonValue::isDocument)
                    ? new BsonArray(
                            aggregation(list.stream().map(BsonValue::asDocument).toList()))
                    : stages;
        });
    }
}
