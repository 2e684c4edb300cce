package dev.urva.mongo.internal.check;

import dev.urva.internal.change.Immutables;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.guard.Overwrite;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.store.Cursor;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.store.Wire;
import dev.urva.mongo.internal.write.Write;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonString;
import org.bson.RawBsonDocument;

/** Keeps immutable values where no outcome is checked. Looking before the write is enough, since they do not change. */
record ImmutablesCheck(Store<?> store, Wire<?> wire) {
    private static final String AFTER = "after";

    void requireKept(Write write, List<Overwrite> overwrites) {
        if (overwrites.get(0).path().isEmpty()) {
            forEach(wire.aggregateLatest(beforeAndAfter(write)), pair -> {
                BsonDocument before = pair.getDocument("before");
                // A document that was deleted meanwhile has no outcome.
                pair.getArray(AFTER)
                        .forEach(after -> overwrites
                                .get(0)
                                .requireKept(before, after.asDocument().append(Plan.ID, pair.get(Plan.ID))));
            });
        } else {
            forEach(
                    store.wire(write.settings().with(Setting.LIMIT, write.many() ? 0 : 1))
                            .matches(write.filter())
                            .cursor(Cursor.BATCH_SIZE),
                    before -> overwrites.forEach(each -> each.requireKept(before)));
        }
    }

    /** The stages of an update are those of an aggregation, so the server can run them on each match without writing. */
    private List<BsonDocument> beforeAndAfter(Write write) {
        List<BsonDocument> stages = new ArrayList<>(List.of(new BsonDocument("$match", write.filter())));
        BsonDocument sort = wire.sort();
        if (sort != null) {
            stages.add(new BsonDocument("$sort", sort));
        }
        if (!write.many()) {
            stages.add(new BsonDocument("$limit", new BsonInt32(1)));
        }
        BsonDocument fields = new BsonDocument("$project", holdersOfImmutables());
        BsonArray update = Bsons.array(new BsonDocument(
                "$match",
                new BsonDocument("$expr", Bsons.call("$eq", new BsonString("$_id"), new BsonString("$$id")))));
        update.addAll(write.pipeline());
        update.add(fields);
        stages.add(fields);
        stages.add(new BsonDocument("$project", new BsonDocument("before", new BsonString("$$ROOT"))));
        stages.add(new BsonDocument(
                "$lookup",
                new BsonDocument("from", new BsonString(store.collectionName))
                        .append("let", new BsonDocument("id", new BsonString("$_id")))
                        .append("pipeline", update)
                        .append("as", new BsonString(AFTER))));
        return stages;
    }

    private BsonDocument holdersOfImmutables() {
        BsonDocument fields = new BsonDocument(Plan.ID, BsonBoolean.TRUE);
        Nodes.plansOf(store.basePlan.root())
                .forEach(plan -> plan.spec.paths.forEach((name, node) -> {
                    if (node.declared.immutable || Immutables.lieIn(node)) {
                        fields.put(name, BsonBoolean.TRUE);
                        node.declared.formerNames.forEach(former -> fields.put(former, BsonBoolean.TRUE));
                    }
                }));
        return fields;
    }

    private static void forEach(Cursor<RawBsonDocument> cursor, Consumer<BsonDocument> visitor) {
        try (Stream<BsonDocument> results = cursor.map(Bsons::tree)) {
            results.forEach(visitor);
        }
    }
}
