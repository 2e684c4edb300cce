package dev.urva.mongo.internal.check;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.FixedValues;
import dev.urva.mongo.internal.preview.Expressions;
import dev.urva.mongo.internal.preview.Preview;
import dev.urva.mongo.internal.preview.Shown;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.Effect;
import dev.urva.mongo.internal.write.Operation;
import dev.urva.mongo.internal.write.Write;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonObjectId;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * Previews items of a batch in one aggregation. Their filters must fix the same paths, each to other values, and none may change
 * those paths. Then no item bears on what another finds.
 */
final class BatchPreview {
    private static final int MAX_ITEMS = 1000;

    private final Store<?> store;
    private final Map<Integer, CheckedWrite> items = new LinkedHashMap<>();
    private final Set<BsonValue> keys = new LinkedHashSet<>();
    private final BooleanSupplier comparesTextExactly;
    private List<String> paths = List.of();
    private BsonArray shape = new BsonArray();

    BatchPreview(Store<?> store, BooleanSupplier comparesTextExactly) {
        this.store = store;
        this.comparesTextExactly = comparesTextExactly;
    }

    /** Takes an item in, or returns false if it cannot join those so far. */
    boolean add(int index, CheckedWrite item) {
        Write write = item.write();
        Map<String, BsonValue> fixed = FixedValues.of(write.match().cast());
        List<String> own = fixed.containsKey(Plan.ID)
                ? List.of(Plan.ID)
                : fixed.keySet().stream().sorted().toList();
        BsonArray key = Bsons.map(
                own,
                path -> path.equals(Plan.ID)
                        ? asText(requireNonNull(fixed.get(path)))
                        : requireNonNull(fixed.get(path)));
        boolean joins = !own.isEmpty()
                && (items.isEmpty() || (own.equals(paths) && shape.equals(Preview.shapeOf(write))))
                && items.size() < MAX_ITEMS
                && Stream.of(Setting.COLLATION, Setting.SORT, Setting.HINT, Setting.HINT_NAME)
                        .allMatch(option -> write.settings().get(option) == null)
                && Preview.suitsAggregation(write.filter())
                && key.stream().noneMatch(value -> value.isNull() || value.isArray())
                && own.stream().allMatch(path -> keeps(write.operation(), path, fixed.get(path)))
                && (!Bsons.holdsText(key) || comparesTextExactly.getAsBoolean())
                && keys.add(key);
        if (joins) {
            shape = items.isEmpty() ? Preview.shapeOf(write) : shape;
            paths = own;
            items.put(index, item);
        }
        return joins;
    }

    /** A String id may be stored as an ObjectId. */
    private BsonValue asText(BsonValue id) {
        return id instanceof BsonObjectId objectId && mayHoldEither()
                ? new BsonString(objectId.getValue().toHexString())
                : id;
    }

    private boolean mayHoldEither() {
        return store.basePlan.resolve(Plan.ID).node() instanceof ScalarNode node && node.mayHoldObjectId();
    }

    private static boolean keeps(Operation operation, String path, @Nullable BsonValue fixed) {
        if (operation instanceof Operation.Replace replace) {
            return path.equals(Plan.ID) || Objects.equals(Bsons.at(replace.document(), path), fixed);
        }
        if (operation instanceof Operation.Pipeline pipeline) {
            return path.equals(Plan.ID)
                    || (!pipeline.given().makesNewDocument
                            && pipeline.given().assigned.stream().noneMatch(each -> Paths.overlap(each, path))
                            && keeps(pipeline.last(), path, fixed));
        }
        if (!(operation instanceof Operation.Update update)) {
            return false;
        }
        BsonDocument others = update.body().clone();
        others.remove(Effect.SET_ON_INSERT);
        others.getDocument(Effect.SET, new BsonDocument()).remove(path, fixed);
        return !Effect.touches(others, path);
    }

    /** By index, what gives the write to send or throws its refusal. An item that must go alone has none. */
    Map<Integer, Supplier<Write>> run() {
        List<Integer> indexes = List.copyOf(items.keySet());
        List<Write> writes = items.values().stream().map(CheckedWrite::write).toList();
        Preview preview = new Preview(store, writes);
        BsonValue stored = paths.stream()
                .map(path -> Expressions.single(
                        path.equals(Plan.ID) && mayHoldEither()
                                ? new BsonDocument("$toString", new BsonString("$_id"))
                                : new BsonString("$" + path)))
                .reduce((some, more) -> Bsons.call("$concatArrays", some, more))
                .orElseThrow();
        Map<Integer, Shown> matches = new HashMap<>();
        preview.forEachMatch(
                List.of(new BsonDocument("$match", new BsonDocument("$or", Bsons.map(writes, Write::filter)))),
                Bsons.call("$indexOfArray", Bsons.literal(new BsonArray(List.copyOf(keys))), stored),
                matches::putIfAbsent);
        Map<Integer, Shown> inserts = preview.insertsOf(IntStream.range(0, writes.size())
                .filter(item -> !matches.containsKey(item) && writes.get(item).upsert())
                .boxed()
                .toList());
        Map<Integer, Supplier<Write>> ready = new HashMap<>();
        // A match with an array or an older form at a path cannot be told to be any item's.
        for (int item = 0; item < writes.size() && !matches.containsKey(-1); item++) {
            PreviewSender sender = new PreviewSender(store, requireNonNull(items.get(indexes.get(item))));
            Write write = writes.get(item);
            Shown match = matches.get(item);
            Shown insert = inserts.get(item);
            if (match != null || insert != null || !write.upsert()) {
                ready.put(
                        indexes.get(item),
                        () -> match != null
                                ? sender.toMatch(match)
                                : insert != null
                                        ? sender.toInsert(insert)
                                        : write.onlyInserting().withoutUpsert());
            }
        }
        return ready;
    }
}
