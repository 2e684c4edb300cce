package dev.urva.mongo.internal.query;

import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.text.Display;
import dev.urva.internal.track.Selection;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.names.PathNames;
import dev.urva.mongo.internal.names.PipelineNames;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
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

    /** Returns the stages to send. They must have stored names. */
    public List<BsonDocument> of(Plan plan, List<BsonDocument> stages) {
        stages.forEach(this::requireNoModelWritten);
        return hiding(stages, HiddenFields.of(plan), 1);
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

    private List<String> hiddenIn(@Nullable BsonValue name) {
        return Stream.ofNullable(collectionOf(name))
                .flatMap(collection -> plansOn.apply(collection).stream())
                .flatMap(plan -> HiddenFields.of(plan).stream())
                .distinct()
                .toList();
    }

    /** Each hidden path goes before the first stage that could copy it, or after the last that names it. */
    private List<BsonDocument> hiding(List<BsonDocument> stages, List<String> hidden, int depth) {
        Limits.checkDepth(depth);
        List<BsonDocument> sent = new ArrayList<>();
        List<String> present = new ArrayList<>(hidden);
        for (int i = 0; i < stages.size(); i++) {
            BsonDocument stage = stages.get(i);
            String name = nameOf(stage);
            if (FILTERING.contains(name)) {
                sent.add(stage);
                continue;
            }
            if (!present.isEmpty() && !SOURCES.contains(name) && !name.equals("$facet")) {
                List<String> read = readFrom(stages.subList(i, stages.size()));
                List<String> unnamed = present.stream()
                        .filter(path -> !HiddenFields.isNamed(path, read))
                        .toList();
                sent.addAll(HiddenFields.stagesWithout(unnamed));
                present.removeAll(unnamed);
            }
            BsonDocument body = stage.get(name) instanceof BsonDocument fields ? fields : new BsonDocument();
            sent.add(
                    switch (name) {
                        case "$facet" ->
                            new BsonDocument(
                                    name, Bsons.mapValues(body, (unused, each) -> hiding(each, present, depth)));
                        case "$unionWith" ->
                            reading(
                                    stage,
                                    body.isEmpty() ? new BsonDocument("coll", stage.get(name)) : body,
                                    "coll",
                                    depth);
                        case "$lookup" -> body.containsKey("pipeline") ? reading(stage, body, "from", depth) : stage;
                        default -> stage;
                    });
            Collection<String> made = madeBy(name, body);
            present.removeIf(path -> !KEEPING.contains(name) || HiddenFields.isNamed(path, made));
            if ((name.equals("$lookup") || name.equals("$graphLookup")) && !body.containsKey("pipeline")) {
                PipelineNames.pathsIn(body.get("as"))
                        .forEach(as -> hiddenIn(body.get("from")).forEach(path -> present.add(Paths.join(as, path))));
            }
        }
        sent.addAll(HiddenFields.stagesWithout(present));
        return sent;
    }

    private BsonValue hiding(BsonValue stages, List<String> hidden, int depth) {
        return stages.isArray() ? new BsonArray(hiding(stagesIn(stages), hidden, depth + 1)) : stages;
    }

    /** For a stage with a pipeline of its own, on the collection that one of its arguments names. */
    private BsonDocument reading(BsonDocument stage, BsonDocument arguments, String source, int depth) {
        BsonValue given = arguments.get("pipeline", new BsonArray());
        BsonValue sent = hiding(given, hiddenIn(arguments.get(source)), depth);
        return sent.equals(given)
                ? stage
                : new BsonDocument(nameOf(stage), Bsons.tree(arguments).append("pipeline", sent));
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
        for (BsonDocument stage : stages) {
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
