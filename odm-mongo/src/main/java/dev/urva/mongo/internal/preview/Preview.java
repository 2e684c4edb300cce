package dev.urva.mongo.internal.preview;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.scope.ModelScope;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.store.Cursor;
import dev.urva.mongo.internal.store.DriverCalls;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.AbsentValues;
import dev.urva.mongo.internal.write.NullFields;
import dev.urva.mongo.internal.write.Operation;
import dev.urva.mongo.internal.write.Write;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonNull;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * One aggregation that reads documents together with what writes would make of them. Each value is a row of its own, so that none
 * can pass the size limit.
 */
public final class Preview {
    static final BsonString DOCUMENT = new BsonString("$document");
    private static final BsonString ITEM = new BsonString("$item");

    /** The name of a document's first row. Those of values sort after it, and those of matched elements before. */
    private static final String STORED = "v";

    private static final int BYTES_AT_ONCE = 1 << 20;

    private final Store<?> store;
    private final List<Write> writes;
    private final List<@Nullable OperatorPreview> operators = new ArrayList<>();

    /** The writes share their options, and {@link #shapeOf their shape}. */
    public Preview(Store<?> store, List<Write> writes) {
        this.store = store;
        this.writes = writes;
        for (Write write : writes) {
            boolean hasOperators = write.operation() instanceof Operation.Update || write.isEdit();
            operators.add(hasOperators ? new OperatorPreview(write, operators.size()) : null);
        }
    }

    /** Shows the matches of a filter for the only write; unless that is for many, the first in its order. */
    public void forEachMatch(BsonDocument filter, Consumer<Shown> visitor) {
        Write write = writes.get(0);
        DriverCalls driver = store.driver(write.settings().with(Setting.LIMIT, write.many() ? 0 : 1));
        BsonDocument sort = driver.sort();
        boolean findsItself = suitsAggregation(filter) && (sort == null || !sort.containsKey("$natural"));
        List<BsonDocument> stages = new ArrayList<>(List.of(new BsonDocument(
                "$match",
                findsItself
                        ? filter
                        : ModelScope.byAnyId(driver.matches(filter).onlyIds().list(Cursor.BATCH_SIZE).stream()
                                .map(match -> requireNonNull(match.get(Plan.ID)))
                                .toList()))));
        if (findsItself && sort != null) {
            stages.add(new BsonDocument("$sort", sort));
        }
        if (!write.many()) {
            stages.add(new BsonDocument("$limit", new BsonInt32(1)));
        }
        forEachMatch(stages, Bsons.literal(new BsonInt32(0)), (item, shown) -> visitor.accept(shown));
    }

    /** Shows the documents that some stages give. An expression tells the index of the write that each is for; -1 passes it over. */
    public void forEachMatch(List<BsonDocument> source, BsonValue item, BiConsumer<Integer, Shown> visitor) {
        try (Stream<BsonDocument> rows = store.driver(writes.get(0).settings())
                .aggregateLatest(Stream.concat(source.stream(), stages(new BsonString("$$ROOT"), item).stream())
                        .toList())
                .map(Bsons::tree)) {
            List<FilledDocument> waiting = new ArrayList<>();
            int[] bytes = {0};
            read(rows.iterator(), (index, answers) -> {
                BsonDocument stored = requireNonNull(answers.get(STORED)).get(0).asDocument();
                if (index < 0) {
                    visitor.accept(index, new Shown(stored, null, BsonNull.VALUE));
                    return;
                }
                FilledDocument match = filled(index, stored, false);
                OperatorPreview own = operators.get(index);
                if (!match.differs()) {
                    visitor.accept(index, shown(match, answers));
                } else if (own != null && own.matchers.isEmpty() && own.isKnownOn(match.filled())) {
                    visitor.accept(index, shown(match, Map.of()));
                } else {
                    int size = Bsons.bytes(match.filled()).remaining();
                    if (bytes[0] + size > BYTES_AT_ONCE) {
                        evaluate(waiting, visitor);
                        waiting.clear();
                        bytes[0] = 0;
                    }
                    waiting.add(match);
                    bytes[0] += size;
                }
            });
            evaluate(waiting, visitor);
        }
    }

    private FilledDocument filled(int item, BsonDocument stored, boolean inserts) {
        return new FilledDocument(item, stored, new AbsentValues(writes.get(item)).filledIn(stored, inserts), inserts);
    }

    private FilledDocument seedOf(int item) {
        return filled(item, writes.get(item).match().seed(), true);
    }

    private Shown evaluate(FilledDocument document) {
        List<Shown> shown = new ArrayList<>(1);
        evaluate(List.of(document), (item, each) -> shown.add(each));
        return shown.get(0);
    }

    /** Shows the outcomes on documents that are not stored in this form, in one command. */
    private void evaluate(List<FilledDocument> documents, BiConsumer<Integer, Shown> visitor) {
        if (documents.isEmpty()) {
            return;
        }
        BsonArray given = Bsons.map(
                documents,
                each -> new BsonDocument("item", new BsonInt32(each.item())).append("document", each.filled()));
        List<BsonDocument> stages = new ArrayList<>(List.of(new BsonDocument("$unwind", new BsonString("$given"))));
        stages.addAll(stages(new BsonString("$given.document"), new BsonString("$given.item")));
        DriverCalls driver = store.driver(writes.get(0).settings());
        List<BsonDocument> rows = driver.evaluate(documents.get(0).filled(), new BsonDocument("given", given), stages);
        // The embedded server runs no stages on a collection that does not exist yet.
        if (rows.isEmpty() && store.backend.server().isEmbedded()) {
            store.backend.database().createCollection(store.collectionName);
            rows = driver.evaluate(documents.get(0).filled(), new BsonDocument("given", given), stages);
        }
        Iterator<FilledDocument> each = documents.iterator();
        read(rows.iterator(), (item, answers) -> visitor.accept(item, shown(each.next(), answers)));
    }

    /** Shows what an upsert would insert, if that can be had without a command; otherwise returns null. */
    public @Nullable Shown insertIfKnown(int item) {
        FilledDocument seed = seedOf(item);
        OperatorPreview own = operators.get(item);
        return (own != null ? own.isKnownOn(seed.filled()) : writes.get(item).operation() instanceof Operation.Replace)
                ? shown(seed, Map.of())
                : null;
    }

    /** Shows what the only write would insert. */
    public Shown insert() {
        Shown known = insertIfKnown(0);
        return known != null ? known : evaluate(seedOf(0));
    }

    /** Shows what some upserts would insert, by their indexes. It leaves out pipelines, as one that fails on its seed would fail all. */
    public Map<Integer, Shown> insertsOf(List<Integer> items) {
        Map<Integer, Shown> inserts = new HashMap<>();
        List<FilledDocument> unknown = new ArrayList<>();
        for (int item : items) {
            Shown known = insertIfKnown(item);
            if (known != null) {
                inserts.put(item, known);
            } else if (operators.get(item) != null) {
                unknown.add(seedOf(item));
            }
        }
        evaluate(unknown, inserts::put);
        return inserts;
    }

    private List<BsonDocument> stages(BsonValue document, BsonValue item) {
        List<BsonDocument> stages = new ArrayList<>();
        stages.add(new BsonDocument("$project", new BsonDocument("document", document).append("item", item)));
        if (writes.get(0).operation() instanceof Operation.Pipeline) {
            BsonArray update =
                    Bsons.array(new BsonDocument("$documents", Bsons.array(new BsonString("$$urvaDocument"))));
            update.addAll(withValues(
                    writes.get(0),
                    (stage, path) -> byItem(
                            new BsonString("$$urvaItem"),
                            0,
                            writes.size(),
                            each -> requireNonNull(writes.get(each)
                                    .pipeline()
                                    .get(stage)
                                    .getDocument("$set")
                                    .get(path)))));
            stages.add(new BsonDocument(
                    "$lookup",
                    new BsonDocument("let", new BsonDocument("urvaDocument", DOCUMENT).append("urvaItem", ITEM))
                            .append("pipeline", update)
                            .append("as", new BsonString("after"))));
        }
        stages.add(new BsonDocument(
                "$project",
                new BsonDocument("item", ITEM)
                        .append(
                                "row",
                                new BsonDocument("$objectToArray", byItem(ITEM, 0, writes.size(), this::valuesOf)))));
        stages.add(new BsonDocument("$unwind", new BsonString("$row")));
        BsonArray wanted = new BsonArray();
        operators.stream()
                .filter(Objects::nonNull)
                .forEach(own -> own.matchers.forEach((name, matcher) ->
                        wanted.add(Clauses.both(new BsonDocument("row.k", new BsonString(name)), matcher))));
        if (!wanted.isEmpty()) {
            stages.addAll(matching(wanted));
        }
        return stages;
    }

    /** Returns what writes must have in common to be shown together: their stages, but for the values that those set. */
    public static BsonArray shapeOf(Write write) {
        return write.operation() instanceof Operation.Pipeline
                ? withValues(write, (stage, path) -> BsonNull.VALUE)
                : new BsonArray();
    }

    /** Returns a write's stages with other expressions in each {@code $set}. A nested object is no expression there, and stays. */
    private static BsonArray withValues(Write write, BiFunction<Integer, String, BsonValue> valueAt) {
        BsonArray stages = new BsonArray();
        for (BsonDocument given : write.pipeline()) {
            BsonDocument stage = Bsons.tree(given);
            stage.getDocument("$set", new BsonDocument())
                    .replaceAll((path, value) -> value.isDocument() && !Clauses.isOperators(value)
                            ? value
                            : valueAt.apply(stages.size(), path));
            stages.add(stage);
        }
        return stages;
    }

    /** Chooses among the expressions of some writes by halves, so that a document costs few comparisons. */
    private static BsonValue byItem(BsonString item, int from, int to, IntFunction<BsonValue> expression) {
        if (to - from == 1) {
            return expression.apply(from);
        }
        int middle = (from + to) / 2;
        BsonValue low = byItem(item, from, middle, expression);
        BsonValue high = byItem(item, middle, to, expression);
        boolean areSame = low.equals(high) && Positions.bytesOf(low).equals(Positions.bytesOf(high));
        return areSame ? low : Expressions.when(Bsons.call("$lt", item, new BsonInt32(middle)), low, high);
    }

    private BsonValue valuesOf(int item) {
        BsonDocument values = new BsonDocument(STORED, DOCUMENT);
        OperatorPreview own = operators.get(item);
        if (own != null) {
            values.putAll(own.ask());
        } else if (writes.get(item).operation() instanceof Operation.Pipeline) {
            values.put("v0", new BsonString("$after"));
        }
        return values;
    }

    /** Makes a row of each element that is to be matched, so that the server's own matcher can drop it. */
    private static List<BsonDocument> matching(BsonArray wanted) {
        BsonString value = new BsonString("$row.v");
        BsonString element = new BsonString("$" + OperatorPreview.ELEMENT);
        BsonValue isList = Bsons.call("$lt", new BsonString("$row.k"), new BsonString(STORED));
        wanted.add(0, new BsonDocument("row.k", new BsonDocument("$gte", new BsonString(STORED))));
        return List.of(
                new BsonDocument(
                        "$addFields",
                        new BsonDocument(
                                OperatorPreview.ELEMENT, Expressions.when(isList, value, Expressions.single(value)))),
                new BsonDocument("$project", new BsonDocument("row.v", new BsonInt32(0))),
                new BsonDocument("$unwind", element),
                new BsonDocument("$addFields", new BsonDocument(OperatorPreview.WRAPPED, Expressions.single(element))),
                new BsonDocument("$match", new BsonDocument("$or", wanted)),
                new BsonDocument(
                        "$project",
                        new BsonDocument("item", ITEM)
                                .append("row", new BsonDocument("k", new BsonString("$row.k")).append("v", element))));
    }

    /** Hands over the answers for each document, with the index of its write. */
    private static void read(Iterator<BsonDocument> rows, BiConsumer<Integer, Map<String, List<BsonValue>>> visitor) {
        BsonDocument next = rows.hasNext() ? rows.next() : null;
        while (next != null) {
            int item = next.getNumber("item").intValue();
            Map<String, List<BsonValue>> answers = new HashMap<>();
            do {
                BsonDocument row = next.getDocument("row");
                answers.computeIfAbsent(row.getString("k").getValue(), unused -> new ArrayList<>())
                        .add(row.get("v", BsonNull.VALUE));
                next = rows.hasNext() ? rows.next() : null;
            } while (next != null
                    && !next.getDocument("row").getString("k").getValue().equals(STORED));
            visitor.accept(item, answers);
        }
    }

    private Shown shown(FilledDocument document, Map<String, List<BsonValue>> answers) {
        int item = document.item();
        BsonDocument before = document.stored();
        Write write = writes.get(item);
        OperatorPreview own = operators.get(item);
        if (own != null) {
            return own.apply(document, answers, new Positions(store, write));
        }
        if (write.operation() instanceof Operation.Replace replace) {
            return new Shown(before, replace.outcomeOn(before), replace.body());
        }

        BsonDocument after =
                requireNonNull(answers.get("v0")).get(0).asArray().get(0).asDocument();
        BsonDocument computed = after.clone();
        document.takeBackUnchanged(((Operation.Pipeline) write.operation()).given(), after);
        for (String name : computed.keySet()) {
            if (document.inserts() || !Objects.equals(after.get(name), before.get(name))) {
                NullFields.removeAt(store.basePlan.variantOf(after), after, name);
            }
        }
        // Where the stages could give another outcome on the stored document, this one is sent in their place.
        BsonValue body = document.differs()
                        || !after.equals(computed)
                        || Clauses.mentions(write.operation().body(), "$rand", "$$NOW", "$$CLUSTER_TIME", "$function")
                ? Bsons.array(new BsonDocument("$replaceWith", Bsons.literal(after.clone())))
                : write.operation().body();
        if (before.containsKey(Plan.ID)) {
            after.putIfAbsent(Plan.ID, before.get(Plan.ID));
        }
        return new Shown(before, after, body);
    }

    public static boolean suitsAggregation(BsonDocument filter) {
        return !Clauses.mentions(filter, "$where", "$near", "$nearSphere");
    }
}
