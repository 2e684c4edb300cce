package dev.urva.benchmarks;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Updates.combine;
import static com.mongodb.client.model.Updates.inc;
import static com.mongodb.client.model.Updates.push;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.mongo.Options.enforceSchema;
import static dev.urva.mongo.Options.upsert;

import com.mongodb.MongoWriteException;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.IndexOptions;
import com.mongodb.client.model.Indexes;
import com.mongodb.client.model.UpdateOptions;
import com.mongodb.client.result.UpdateResult;
import dev.morphia.Datastore;
import dev.morphia.query.updates.UpdateOperator;
import dev.morphia.query.updates.UpdateOperators;
import dev.urva.document.Doc;
import dev.urva.error.ValidationException;
import dev.urva.mongo.Model;
import dev.urva.mongo.Option;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.conversions.Bson;
import org.springframework.data.mongodb.core.MongoTemplate;
import org.springframework.data.mongodb.core.query.Criteria;
import org.springframework.data.mongodb.core.query.Query;
import org.springframework.data.mongodb.core.query.Update;

/** {@code $inc} and {@code $push} on a real server. Only Urva, under {@code enforceSchema()}, and the guard by hand check the outcome. */
record GuardRaces(
        MongoCollection<Order> bare,
        Model<Order> records,
        Model<Doc> documents,
        MongoTemplate spring,
        Datastore morphia) {
    static final String BY_HAND = "guard by hand";

    private static final int THREADS = 8;
    private static final int CALLS_PER_THREAD = 20;
    private static final List<Order> ORDERS = Order.samples();

    /** What an order needs to be valid, beside its email and its total. */
    private static final String REQUIRED =
            "status: 'NEW', createdAt: {$date: 0}, address: {street: '1 Market Street', city: 'City', zip: '10000'}";

    private static final Change INC = new Change(
            "$inc",
            inc("totalCents", 1L),
            GuardByHand.incTotal(1),
            BsonDocument.parse("{" + REQUIRED + "}"),
            new Update().inc("totalCents", 1L),
            UpdateOperators.inc("totalCents", 1L));

    private static final Change PUSH = new Change(
            "$push",
            push("tags", "new"),
            GuardByHand.pushTag("new"),
            BsonDocument.parse("{" + REQUIRED + ", totalCents: {$numberLong: '0'}}"),
            new Update().push("tags", "new"),
            UpdateOperators.push("tags", "new"));

    /** One change in each contender's terms, and what an upsert of it gives to a new order. */
    private record Change(
            String name,
            Bson operator,
            BsonDocument guarded,
            BsonDocument onInsert,
            Update forSpring,
            UpdateOperator forMorphia) {}

    /** How an update finds its order. An upsert always does, like that of a counter. */
    private enum Target {
        ID("by id"),
        KEY("by a unique key"),
        UPSERT("as an upsert");

        private final String label;

        Target(String label) {
            this.label = label;
        }

        Bson filter(Order order) {
            return this == ID ? eq(order.id()) : eq("email", order.email());
        }
    }

    /** {@code field} chooses the contenders of each race. */
    void run(int scale, UnaryOperator<Race> field, Consumer<String> out) {
        bare.drop();
        bare.createIndex(Indexes.ascending("email"), new IndexOptions().unique(true));
        bare.insertMany(ORDERS);
        requireSameRefusals();
        ExecutorService threads = Executors.newFixedThreadPool(THREADS);
        try {
            for (Change change : List.of(INC, PUSH)) {
                for (Target target : Target.values()) {
                    out.accept(field.apply(oneAtATime(change, target)).run(200 * scale));
                }
                out.accept(field.apply(fromThreads(change, threads)).run(scale));
            }
        } finally {
            threads.shutdown();
        }
    }

    private static Order order(int round) {
        return ORDERS.get(round % ORDERS.size());
    }

    private Map<String, Function<Order, UpdateResult>> contenders(Change change, Target target) {
        boolean upserts = target == Target.UPSERT;
        Bson update = upserts
                ? combine(change.operator(), new BsonDocument("$setOnInsert", change.onInsert()))
                : change.operator();
        List<Bson> pipeline = List.of(new BsonDocument(
                "$set", upserts ? GuardByHand.withDefaults(change.guarded(), change.onInsert()) : change.guarded()));
        UpdateOptions plain = new UpdateOptions().upsert(upserts);
        Option.Update[] byDefault = upserts ? new Option.Update[] {upsert()} : new Option.Update[0];
        Option.Update[] checked =
                upserts ? new Option.Update[] {enforceSchema(), upsert()} : new Option.Update[] {enforceSchema()};
        Map<String, Function<Order, UpdateResult>> all = new LinkedHashMap<>();
        all.put("driver", order -> bare.updateOne(target.filter(order), update, plain));
        all.put("control", order -> bare.updateOne(target.filter(order), update, plain));
        all.put(BY_HAND, order -> bare.updateOne(target.filter(order), pipeline, plain));
        all.put("record", order -> records.updateOne(target.filter(order), update, byDefault));
        all.put("Doc", order -> documents.updateOne(target.filter(order), update, checked));
        if (target == Target.ID) {
            String collection = bare.getNamespace().getCollectionName();
            dev.morphia.UpdateOptions options = new dev.morphia.UpdateOptions().writeConcern(bare.getWriteConcern());
            all.put(
                    "Spring Data",
                    order -> spring.updateFirst(
                            Query.query(Criteria.where("id").is(order.id())),
                            change.forSpring(),
                            Order.class,
                            collection));
            all.put("Morphia", order -> MorphiaOrder.query(morphia, order).update(options, change.forMorphia()));
        }
        return all;
    }

    /** {@code turn} makes a contender's turn from its update of one order. */
    private Race race(
            String work, Change change, Target target, Function<Consumer<Order>, IntFunction<Runnable>> turn) {
        Race race = new Race(work);
        contenders(change, target)
                .forEach((name, update) -> race.enter(
                        name,
                        turn.apply(order ->
                                Peers.requireAgreement(1L, update.apply(order).getModifiedCount()))));
        return race;
    }

    private Race oneAtATime(Change change, Target target) {
        Race race = race(
                change.name() + " " + target.label,
                change,
                target,
                update -> round -> () -> update.accept(order(round)));
        // An order begins with three tags and may have ten, which leaves room for a push by each contender.
        return change.equals(PUSH)
                ? race.beforeEachRound(round -> bare.updateOne(
                        eq(order(round).id()), set("tags", order(round).tags())))
                : race;
    }

    /** All threads raise one total. Tags would overflow that way, so all threads push once to each of the same orders. */
    private Race fromThreads(Change change, ExecutorService threads) {
        String work = change.name() + " by id, " + CALLS_PER_THREAD + " times from each of " + THREADS + " threads";
        return race(work, change, Target.ID, update -> round -> {
            boolean pushes = change.equals(PUSH);
            if (pushes) {
                bare.updateMany(empty(), set("tags", List.of()));
            }
            List<Order> orders =
                    pushes ? ORDERS.subList(0, CALLS_PER_THREAD) : Collections.nCopies(CALLS_PER_THREAD, order(round));
            return () -> CompletableFuture.allOf(
                            Stream.generate(() -> CompletableFuture.runAsync(() -> orders.forEach(update), threads))
                                    .limit(THREADS)
                                    .toArray(CompletableFuture<?>[]::new))
                    .join();
        });
    }

    /** The guard by hand is a fair limit only if it refuses what Urva refuses. */
    private void requireSameRefusals() {
        requireRefused(INC, set("totalCents", -2L));
        requireRefused(INC, set("totalCents", 0.5));
        requireRefused(PUSH, set("tags", Collections.nCopies(10, "old")));
    }

    private void requireRefused(Change change, Bson state) {
        Order order = order(0);
        bare.updateOne(eq(order.id()), state);
        for (Target target : Target.values()) {
            Map<String, Function<Order, UpdateResult>> all = contenders(change, target);
            all.keySet().retainAll(List.of(BY_HAND, "record", "Doc"));
            all.forEach((name, update) -> {
                try {
                    UpdateResult result = update.apply(order);
                    throw new IllegalStateException(name + " did not refuse " + change.name() + ": " + result);
                } catch (MongoWriteException e) {
                    Peers.requireAgreement(List.of(BY_HAND, GuardByHand.FAILED), List.of(name, e.getCode()));
                } catch (ValidationException e) {
                    Peers.requireAgreement(1, e.errors().size());
                }
            });
        }
        bare.replaceOne(eq(order.id()), order);
    }
}
