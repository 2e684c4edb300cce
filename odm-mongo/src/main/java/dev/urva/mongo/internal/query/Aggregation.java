package dev.urva.mongo.internal.query;

import dev.urva.error.StrictModeException;
import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.text.Display;
import dev.urva.internal.track.Selection;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.names.ExpressionNames;
import dev.urva.mongo.internal.names.KnownPaths;
import dev.urva.mongo.internal.names.PathNames;
import dev.urva.mongo.internal.names.PipelineNames;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a pipeline from writing past the rules of any model, and from showing a hidden path that it does not name.
 *
 * @param plansOn gives the plans of the models on a collection
 */
public record Aggregation(String database, Function<String, List<Plan>> plansOn) {
    /** These copy no value, so hidden paths can be removed after them. They thus stay first, where an index serves them. */
    private static final Set<String> FILTERING =
            Set.of("$match", "$sort", "$limit", "$skip", "$sample", "$unwind", "$geoNear", "$search", "$vectorSearch");

    /** After these, what remains of a document is still at its own paths. */
    private static final Set<String> KEEPING = Set.of(
            "$addFields",
            "$set",
            "$unset",
            "$project",
            "$lookup",
            "$graphLookup",
            "$unionWith",
            "$setWindowFields",
            "$redact",
            "$fill",
            "$densify");

    /** Stages that begin with something other than the collection's documents. */
    private static final Set<String> SOURCES =
            Set.of("$collStats", "$indexStats", "$planCacheStats", "$listSearchIndexes", "$searchMeta", "$documents");

    /** Stages whose arguments are expressions, which may copy what holds a hidden path. */
    private static final Set<String> COPYING = Set.of(
            "$group",
            "$bucket",
            "$bucketAuto",
            "$sortByCount",
            "$replaceRoot",
            "$replaceWith",
            "$setWindowFields",
            "$fill");

    private static final Set<String> JOINING = Set.of("$lookup", "$graphLookup");
    private static final Set<String> FOREIGN_PATHS = Set.of("foreignField", "connectFromField", "connectToField");

    /** Returns the stages to send. They must have stored names. */
    public List<BsonDocument> of(Plan plan, List<BsonDocument> stages) {
        stages.stream().map(Clauses::unmarkedKeys).forEach(this::requireNoModelWritten);
        return hiding(stages, new ArrayList<>(HiddenFields.of(plan)), List.of(), 1);
    }

    /** Whether the results are certain to be documents just as they are stored. */
    public static boolean keepsDocumentsWhole(List<BsonDocument> stages) {
        return stages.stream()
                .map(Aggregation::nameOf)
                .allMatch(Set.of("$match", "$sort", "$limit", "$skip", "$sample")::contains);
    }

    public void requireNoModelWritten(BsonDocument stage) {
        BsonValue target = stage.get("$out", stage.get("$merge"));
        String collection = collectionOf(target instanceof BsonDocument merge ? merge.get("into", merge) : target);
        if (collection != null && !plansOn.apply(collection).isEmpty()) {
            throw new IllegalArgumentException(stage.getFirstKey() + " would write to `" + Display.line(collection)
                    + "` past the rules of its model; read the results and store them with that model's insertMany or bulkWrite,"
                    + " or write to a collection that has no model");
        }
    }

    /** Returns null for a collection of another database. */
    private @Nullable String collectionOf(@Nullable BsonValue name) {
        if (name instanceof BsonDocument parts) {
            BsonString own = new BsonString(database);
            return parts.get("db", own).equals(own) ? collectionOf(parts.get("coll")) : null;
        }
        return name instanceof BsonString text ? text.getValue() : null;
    }

    private List<Plan> plansIn(@Nullable BsonValue name) {
        String collection = collectionOf(name);
        return collection == null ? List.of() : plansOn.apply(collection);
    }

    private List<String> hiddenIn(@Nullable BsonValue name) {
        return plansIn(name).stream()
                .flatMap(plan -> HiddenFields.of(plan).stream())
                .distinct()
                .toList();
    }

    /** Gives a join the stored names of the other collection's fields, and throws for one that none of its models has. */
    private BsonDocument withForeignNames(BsonDocument stage) {
        return Bsons.mapValues(
                stage,
                (name, body) -> JOINING.contains(name) && body instanceof BsonDocument join
                        ? Bsons.mapValues(
                                join,
                                (key, value) -> FOREIGN_PATHS.contains(key) && value instanceof BsonString path
                                        ? new BsonString(storedIn(plansIn(join.get("from")), path.getValue()))
                                        : value)
                        : body);
    }

    private static String storedIn(List<Plan> plans, String path) {
        StrictModeException unknown = null;
        for (Plan plan : plans) {
            try {
                return new KnownPaths(plan).require(path, KnownPaths.STAGE_AS_STORED);
            } catch (StrictModeException e) {
                unknown = e;
            }
        }
        if (unknown != null) {
            throw unknown;
        }
        return path;
    }

    /**
     * Each hidden path goes before the first stage that could copy it, or after the last that names it. Those that an enclosing
     * pipeline reads afterwards stay, and are what is left in {@code present}.
     */
    private List<BsonDocument> hiding(
            List<BsonDocument> given, List<String> present, List<String> readAfter, int depth) {
        Limits.checkDepth(depth);
        List<BsonDocument> stages = given.stream()
                .map(stage -> PipelineNames.isAsStored(stage) ? Clauses.unmarkedKeys(stage) : withForeignNames(stage))
                .toList();
        IntFunction<List<String>> readFrom =
                at -> Stream.concat(readFrom(stages.subList(at, stages.size())).stream(), readAfter.stream())
                        .toList();
        List<BsonDocument> sent = new ArrayList<>();
        for (int i = 0; i < stages.size(); i++) {
            BsonDocument stage = stages.get(i);
            String name = nameOf(stage);
            if (FILTERING.contains(name)) {
                // The server fails on an exclusion that directly follows a sort by score.
                if (name.equals("$sort") && Clauses.mentions(stage, "$meta")) {
                    sent.addAll(removing(present, readFrom.apply(i)));
                }
                sent.add(stage);
                continue;
            }
            if (!present.isEmpty() && !SOURCES.contains(name) && !name.equals("$facet")) {
                sent.addAll(removing(present, readFrom.apply(i)));
            }
            BsonDocument body = stage.get(name) instanceof BsonDocument fields ? fields : new BsonDocument();
            sent.add(
                    switch (name) {
                        case "$facet" ->
                            new BsonDocument(
                                    name,
                                    Bsons.mapValues(
                                            body,
                                            (unused, each) ->
                                                    hiding(each, new ArrayList<>(present), List.of(), depth)));
                        case "$unionWith" ->
                            union(
                                    body.isEmpty() ? new BsonDocument("coll", stage.get(name)) : body,
                                    present,
                                    readFrom.apply(i + 1),
                                    depth);
                        case "$lookup", "$graphLookup" ->
                            new BsonDocument(name, join(body, present, readFrom.apply(i + 1), depth));
                        case "$project", "$addFields", "$set" ->
                            body.isEmpty()
                                    ? stage
                                    : new BsonDocument(
                                            name,
                                            Bsons.mapValues(body, (path, value) -> setting(path, value, present)));
                        default ->
                            COPYING.contains(name)
                                    ? HiddenFields.expressionWithout(stage, present)
                                            .asDocument()
                                    : stage;
                    });
            Collection<String> made = madeBy(name, body);
            boolean isInclusion = name.equals("$project") && !Set.of(Plan.ID).containsAll(made);
            present.removeIf(path -> !KEEPING.contains(name)
                    || HiddenFields.isNamed(path, made)
                    || (isInclusion && !path.startsWith(Plan.ID) && !HiddenFields.isReached(path, made)));
        }
        sent.addAll(removing(present, readAfter));
        return sent;
    }

    private BsonValue hiding(BsonValue stages, List<String> present, List<String> readAfter, int depth) {
        return stages.isArray() ? new BsonArray(hiding(stagesIn(stages), present, readAfter, depth + 1)) : stages;
    }

    /** Takes the paths that are not read out of those that are present, and returns the stages that remove them. */
    private static List<BsonDocument> removing(List<String> present, List<String> read) {
        List<String> unnamed = present.stream()
                .filter(path -> !HiddenFields.isNamed(path, read))
                .toList();
        present.removeAll(unnamed);
        return HiddenFields.stagesWithout(unnamed);
    }

    /** What stays at its own path can be removed later, so that the next stages can still name it. */
    private static BsonValue setting(String path, BsonValue value, List<String> present) {
        return HiddenFields.expressionWithout(
                value,
                present.stream()
                        .filter(hidden -> !HiddenFields.isReached(hidden, List.of(path))
                                || !ExpressionNames.keepsInPlace(value, path))
                        .toList());
    }

    /** Adds the hidden paths that a join brings to those that are present. */
    private BsonDocument join(BsonDocument arguments, List<String> present, List<String> readAfter, int depth) {
        String as = PipelineNames.pathsIn(arguments.get("as")).findFirst().orElse("") + ".";
        List<String> joined = new ArrayList<>(hiddenIn(arguments.get("from")));
        List<String> read = readAfter.stream()
                .filter(path -> path.startsWith(as))
                .map(path -> path.substring(as.length()))
                .toList();
        BsonDocument sent = Bsons.mapValues(arguments, (name, value) -> switch (name) {
            case "let" -> HiddenFields.expressionWithout(value, present);
            case "pipeline" -> hiding(value, joined, read, depth);
            default -> value;
        });
        joined.forEach(path -> present.add(as + path));
        return sent;
    }

    /** After a union, a path can only be removed from all documents, so it stays only if both sides hide it. */
    private BsonDocument union(BsonDocument arguments, List<String> present, List<String> readAfter, int depth) {
        List<String> added = new ArrayList<>(hiddenIn(arguments.get("coll")));
        BsonValue pipeline = hiding(arguments.get("pipeline", new BsonArray()), added, readAfter, depth);
        added.removeAll(present);
        if (!added.isEmpty()) {
            throw new IllegalArgumentException("Path `" + Display.line(added.get(0))
                    + "` is select(false) in the collection of a $unionWith, so later stages cannot read it;"
                    + " $project it in the pipeline of the $unionWith, or $project the other fields there");
        }
        return new BsonDocument("$unionWith", Bsons.tree(arguments).append("pipeline", pipeline));
    }

    private static List<BsonDocument> stagesIn(BsonValue stages) {
        return Bsons.oneOrMany(stages).map(BsonValue::asDocument).toList();
    }

    private static String nameOf(BsonDocument stage) {
        return stage.isEmpty() ? "" : stage.getFirstKey();
    }

    /** Returns the paths that a stage asks to see in its results. */
    private static Collection<String> madeBy(String stage, BsonDocument body) {
        BsonDocument fields =
                Set.of("$project", "$addFields", "$set").contains(stage) ? Selection.dotted(body) : new BsonDocument();
        fields.values().removeIf(Selection::isExclusion);
        return fields.keySet();
    }

    /** Returns the paths that some stages read, for as long as their documents keep their shape. */
    private static List<String> readFrom(List<BsonDocument> stages) {
        List<String> read = new ArrayList<>();
        for (BsonDocument given : stages) {
            BsonDocument stage = Clauses.unmarkedKeys(given);
            String name = nameOf(stage);
            BsonValue body = stage.get(name, new BsonDocument());
            BsonDocument fields = body.isDocument() ? body.asDocument() : new BsonDocument();
            switch (name) {
                case "$match" -> PathNames.noting(read).filter(Clauses.unmarked(fields));
                case "$sort" -> read.addAll(fields.keySet());
                case "$facet" -> fields.values().forEach(each -> read.addAll(readFrom(stagesIn(each))));
                case "$unionWith" -> {}
                case "$lookup" -> {
                    PipelineNames.pathsIn(fields.get("localField")).forEach(read::add);
                    read.addAll(PathNames.readBy(fields.get("let", new BsonDocument())));
                }
                default -> read.addAll(PathNames.readBy(body));
            }
            if (name.equals("$project")) {
                read.addAll(madeBy(name, fields));
            } else if (name.equals("$setWindowFields") && fields.get("sortBy") instanceof BsonDocument order) {
                read.addAll(order.keySet());
            }
            if (!FILTERING.contains(name) && !KEEPING.contains(name)) {
                break;
            }
        }
        return read;
    }
}
