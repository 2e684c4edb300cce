package dev.urva.benchmarks;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Updates.combine;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.mongo.Options.runValidators;
import static java.util.Objects.requireNonNull;

import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoDatabase;
import com.mongodb.client.result.UpdateResult;
import dev.morphia.Datastore;
import dev.morphia.Morphia;
import dev.morphia.query.updates.UpdateOperators;
import dev.urva.document.Doc;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.codecs.configuration.CodecRegistries;
import org.bson.conversions.Bson;
import org.bson.types.ObjectId;
import org.springframework.data.mongodb.core.MongoTemplate;
import org.springframework.data.mongodb.core.SimpleMongoClientDatabaseFactory;
import org.springframework.data.mongodb.core.query.Criteria;
import org.springframework.data.mongodb.core.query.Query;
import org.springframework.data.mongodb.core.query.Update;

/** Whole operations on a real server, against the bare driver with a hand-written codec and no validation. */
final class EndToEnd {
    private static final String ORDERS = "orders";
    private static final int BATCH = 1000;

    private final List<Order> samples = Order.samples();
    private final List<Map<String, Object>> inputs =
            samples.stream().map(Order::toInput).toList();

    private final MongoCollection<Order> bare;
    private final Model<Order> records;
    private final Model<MorphiaOrder> objects;
    private final Model<Doc> documents;
    private final MongoTemplate spring;
    private final Datastore morphia;

    EndToEnd(MongoClient client, MongoDatabase database) {
        Odm odm = Odm.builder(database).client(client).build();

        bare = database.getCollection(ORDERS, Order.class)
                .withCodecRegistry(CodecRegistries.fromRegistries(
                        CodecRegistries.fromCodecs(new HandCodec()), database.getCodecRegistry()));
        records = odm.model(Order.class);
        objects = odm.model(MorphiaOrder.class);
        documents = odm.model("Order", Order.schema());
        spring = new MongoTemplate(
                new SimpleMongoClientDatabaseFactory(client, database.getName()), Peers.springConverter());
        morphia = Morphia.createDatastore(client, database.getName());
    }

    /** {@code scale} is the number of rounds for a batch; single operations get many more, as the JIT needs them. */
    void run(int scale, Consumer<String> out) {
        out.accept(insertOne().run(200 * scale));
        out.accept(insertMany().run(scale));
        store();
        out.accept(findMany().run(4 * scale));
        out.accept(updateOne().run(200 * scale));
        out.accept(findById().run(200 * scale));
        out.accept(loadChangeSave().run(200 * scale));
        guardRaces().run(scale, race -> race, out);
    }

    /** Only the races that show what checking costs, each among the contenders that it takes. */
    void runChecks(int scale, Consumer<String> out) {
        store();
        out.accept(findById().among("driver", "record", "Spring Data").run(200 * scale));
        out.accept(loadChangeSave().among("driver", "record", "Spring Data").run(200 * scale));
        guardRaces().run(scale, race -> race.among(GuardRaces.BY_HAND, "record", "Doc"), out);
    }

    private GuardRaces guardRaces() {
        return new GuardRaces(bare, records, documents, spring, morphia);
    }

    private void store() {
        bare.drop();
        bare.insertMany(Stream.concat(samples.stream(), fresh(BATCH - samples.size()).stream())
                .toList());
        List<Order> stored = bare.find().into(new ArrayList<>());
        Peers.requireAgreement(
                Collections.nCopies(3, stored),
                List.of(
                        records.find(empty()).toList(),
                        spring.findAll(Order.class, ORDERS),
                        morphia.find(MorphiaOrder.class).stream()
                                .map(MorphiaOrder::toOrder)
                                .toList()));
    }

    private Order sample(int n) {
        return samples.get(n % samples.size());
    }

    private List<Order> fresh(int count) {
        return IntStream.range(0, count)
                .mapToObj(n -> sample(n).withId(new ObjectId()))
                .toList();
    }

    private Doc freshDoc(int n) {
        return documents.newDocument(inputs.get(n % inputs.size())).set("_id", new ObjectId());
    }

    private static <O> O validated(O order) {
        Peers.requireAgreement(Set.of(), Peers.HIBERNATE.validate(order));
        return order;
    }

    private static <V> IntFunction<Runnable> with(IntFunction<V> prepare, Consumer<V> call) {
        return round -> {
            V value = prepare.apply(round);
            return () -> call.accept(value);
        };
    }

    private static Race race(String work, IntFunction<Runnable> driver) {
        return new Race(work).enter("driver", driver).enter("control", driver);
    }

    private Race insertOne() {
        IntFunction<Order> order = round -> sample(round).withId(new ObjectId());
        return race("save", with(order, bare::insertOne))
                .enter("record", with(round -> sample(round).withId(null), records::save))
                .enter("Doc", with(this::freshDoc, documents::save))
                .enter("Spring Data", with(order, each -> spring.insert(validated(each), ORDERS)))
                .enter(
                        "Morphia",
                        with(
                                round -> MorphiaOrder.of(order.apply(round)),
                                each -> morphia.insert(
                                        validated(each),
                                        new dev.morphia.InsertOneOptions().writeConcern(bare.getWriteConcern()))));
    }

    private Race insertMany() {
        IntFunction<List<Order>> orders = round -> fresh(BATCH);
        return race("insert 1,000", with(orders, bare::insertMany))
                .enter("record", with(orders, records::insertMany))
                .enter(
                        "Doc",
                        with(
                                round -> IntStream.range(0, BATCH)
                                        .mapToObj(this::freshDoc)
                                        .toList(),
                                documents::insertMany))
                .enter(
                        "Spring Data",
                        with(
                                orders,
                                batch -> spring.insert(
                                        batch.stream().map(EndToEnd::validated).toList(), ORDERS)))
                .enter(
                        "Morphia",
                        with(
                                round -> fresh(BATCH).stream()
                                        .map(MorphiaOrder::of)
                                        .toList(),
                                batch -> morphia.insert(
                                        batch.stream().map(EndToEnd::validated).toList(),
                                        new dev.morphia.InsertManyOptions().writeConcern(bare.getWriteConcern()))));
    }

    private static IntFunction<Runnable> finding(Supplier<List<?>> query) {
        return round -> () -> Peers.requireAgreement(BATCH, query.get().size());
    }

    private Race findMany() {
        // Urva asks for large batches from the start, so the driver does too.
        return race("find 1,000", finding(() -> bare.find().batchSize(2 * BATCH).into(new ArrayList<>())))
                .enter("record", finding(() -> records.find(empty()).toList()))
                .enter("class", finding(() -> objects.find(empty()).toList()))
                .enter("Doc", finding(() -> documents.find(empty()).toList()))
                .enter(
                        "Spring Data",
                        finding(() -> spring.find(new Query().cursorBatchSize(2 * BATCH), Order.class, ORDERS)))
                .enter(
                        "Morphia",
                        finding(() -> morphia.find(
                                        MorphiaOrder.class, new dev.morphia.query.FindOptions().batchSize(2 * BATCH))
                                .iterator()
                                .toList()));
    }

    /** Every call sets a new total, so that each is a real write. */
    private IntFunction<Runnable> updating(AtomicLong totals, BiFunction<Order, Long, UpdateResult> update) {
        return with(
                this::sample,
                order -> Peers.requireAgreement(
                        1L, update.apply(order, totals.incrementAndGet()).getModifiedCount()));
    }

    private static Bson changes(long total) {
        return combine(set("status", "PAID"), set("totalCents", total), set("address.zip", "12345"));
    }

    private Race updateOne() {
        AtomicLong totals = new AtomicLong(1_000_000);
        return race("updateOne", updating(totals, (order, total) -> bare.updateOne(eq(order.id()), changes(total))))
                .enter("record", updating(totals, (order, total) -> records.updateOne(eq(order.id()), changes(total))))
                .enter(
                        "Doc",
                        updating(
                                totals,
                                (order, total) -> documents.updateOne(eq(order.id()), changes(total), runValidators())))
                .enter(
                        "Spring Data",
                        updating(
                                totals,
                                (order, total) -> spring.updateFirst(
                                        Query.query(Criteria.where("id").is(order.id())),
                                        Update.update("status", "PAID")
                                                .set("totalCents", total)
                                                .set("address.zip", "12345"),
                                        Order.class,
                                        ORDERS)))
                .enter(
                        "Morphia",
                        updating(
                                totals,
                                (order, total) -> MorphiaOrder.query(morphia, order)
                                        .update(
                                                new dev.morphia.UpdateOptions().writeConcern(bare.getWriteConcern()),
                                                UpdateOperators.set("status", "PAID"),
                                                UpdateOperators.set("totalCents", total),
                                                UpdateOperators.set("address.zip", "12345"))));
    }

    private Race findById() {
        return race("findById", with(this::sample, this::bareById))
                .enter("record", with(this::sample, this::recordById))
                .enter("Doc", with(this::sample, this::docById))
                .enter("Spring Data", with(this::sample, this::springById))
                .enter("Morphia", with(this::sample, this::morphiaById));
    }

    private Order bareById(Order order) {
        return requireNonNull(bare.find(eq(order.id())).first());
    }

    private Order recordById(Order order) {
        return records.findById(requireNonNull(order.id())).orElseThrow();
    }

    private Doc docById(Order order) {
        return documents.findById(requireNonNull(order.id())).orElseThrow();
    }

    private Order springById(Order order) {
        return requireNonNull(spring.findById(requireNonNull(order.id()), Order.class, ORDERS));
    }

    private MorphiaOrder morphiaById(Order order) {
        return requireNonNull(MorphiaOrder.query(morphia, order).first());
    }

    private Race loadChangeSave() {
        AtomicLong totals = new AtomicLong(2_000_000);
        return race("load, change, save", with(this::sample, order -> {
                    Order loaded = bareById(order);
                    bare.replaceOne(eq(order.id()), loaded.withTotal(totals.incrementAndGet()));
                }))
                .enter(
                        "record",
                        with(
                                this::sample,
                                order -> records.save(recordById(order).withTotal(totals.incrementAndGet()))))
                .enter("class", with(this::sample, order -> {
                    MorphiaOrder loaded =
                            objects.findById(requireNonNull(order.id())).orElseThrow();
                    loaded.totalCents = totals.incrementAndGet();
                    objects.save(loaded);
                }))
                .enter(
                        "Doc",
                        with(
                                this::sample,
                                order -> documents.save(docById(order).set("totalCents", totals.incrementAndGet()))))
                .enter(
                        "Spring Data",
                        with(
                                this::sample,
                                order -> spring.save(
                                        validated(springById(order).withTotal(totals.incrementAndGet())), ORDERS)))
                .enter("Morphia", with(this::sample, order -> {
                    MorphiaOrder loaded = morphiaById(order);
                    loaded.totalCents = totals.incrementAndGet();
                    morphia.save(
                            validated(loaded), new dev.morphia.InsertOneOptions().writeConcern(bare.getWriteConcern()));
                }));
    }
}
