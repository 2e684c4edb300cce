package dev.urva.integration.check;

import static com.mongodb.client.model.Filters.and;
import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Filters.gte;
import static com.mongodb.client.model.Sorts.descending;
import static com.mongodb.client.model.Updates.combine;
import static com.mongodb.client.model.Updates.inc;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.integration.support.Values.with;
import static dev.urva.mongo.Options.arrayFilters;
import static dev.urva.mongo.Options.enforceSchema;
import static dev.urva.mongo.Options.sort;
import static dev.urva.mongo.Options.unordered;
import static dev.urva.mongo.Options.upsert;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.map;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static dev.urva.test.ValidationAssertions.assertInvalid;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.mongodb.WriteConcern;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.model.ReplaceOneModel;
import com.mongodb.client.model.UpdateOneModel;
import com.mongodb.client.model.UpdateOptions;
import com.mongodb.client.model.WriteModel;
import com.mongodb.event.CommandListener;
import com.mongodb.event.CommandStartedEvent;
import dev.urva.annotation.Unique;
import dev.urva.error.ValidationException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Deployment;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.mongo.Option;
import dev.urva.schema.Index;
import dev.urva.schema.Schema;
import dev.urva.test.NeedsRealServer;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.Document;
import org.bson.conversions.Bson;
import org.bson.types.ObjectId;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** What work under {@code enforceSchema()} costs in commands, and that writers who race get exact totals. */
@Tag(Deployment.STANDALONE)
@NeedsRealServer("pipeline updates and concurrent writers")
@Timeout(120)
class CommandCountsTest extends DatabaseTest {
    record Line(String sku, @Min(0) Integer qty) {}

    record Job(
            ObjectId id,
            @Unique String key,
            @Min(0) @Max(400) Integer n,
            String state,
            List<Line> lines,
            Map<String, @Min(0) Integer> counts) {}

    static class MutableLine {
        String sku;

        @Min(0)
        Integer qty;
    }

    static class MutableJob {
        ObjectId id;

        @Unique
        String key;

        @Min(0)
        @Max(400)
        Integer n;

        String state;
        List<MutableLine> lines;
        Map<String, @Min(0) Integer> counts;
    }

    record CheckedJob(ObjectId id, @Unique String key, Integer n, String state, List<Line> lines) {
        CheckedJob {
            lines = lines == null ? List.of() : List.copyOf(lines);
            requireInRange(n);
        }
    }

    static class MutableCheckedJob {
        ObjectId id;

        @Unique
        String key;

        Integer n;
        String state;
        List<MutableLine> lines;

        MutableCheckedJob(Integer n) {
            requireInRange(n);
            this.n = n;
        }
    }

    private static final Shape DECLARED = Shape.of(
            Job.class, MutableJob.class, () -> job().path("n", int32().min(0).max(400)));

    /** Java code must see each outcome: a constructor, or a rule across fields. */
    private static final Shape CODED = Shape.of(
            CheckedJob.class,
            MutableCheckedJob.class,
            () -> job().path("n", int32().validate((n, self) -> n >= 0 && n <= 400)));

    private final Queue<String> commands = new ConcurrentLinkedQueue<>();
    private MongoClient counted;

    private static Schema.Builder job() {
        return Schema.builder()
                .path("key", string().unique())
                .path("state", string())
                .path(
                        "lines",
                        array(subdocument(embedded()
                                .path("sku", string())
                                .path("qty", int32().min(0))
                                .build())))
                .path("counts", map(int32().min(0)));
    }

    private static void requireInRange(Integer n) {
        if (n != null && (n < 0 || n > 400)) {
            throw new IllegalArgumentException("n is out of range");
        }
    }

    @AfterEach
    void closeCounted() {
        counted.close();
    }

    private Model<Object> jobs(Kind kind, Shape shape, int count) {
        return jobs(kind, shape, count, true);
    }

    private Model<Object> jobs(Kind kind, Shape shape, int count, boolean givesClient) {
        counted = MongoClients.create(deployment
                .client()
                .writeConcern(WriteConcern.W1)
                .addCommandListener(new CommandListener() {
                    @Override
                    public void commandStarted(CommandStartedEvent event) {
                        commands.add(event.getCommandName());
                    }
                })
                .build());
        Odm.Builder builder =
                Odm.builder(counted.getDatabase(odm.database().getName())).checking(enforceSchema());
        Model<Object> model = shape.model((givesClient ? builder.client(counted) : builder).build(), kind, "Thing");
        model.init();

        if (count > 0) {
            things.insertMany(IntStream.range(0, count)
                    .mapToObj(i -> Document.parse(
                            "{key: 'k" + i + "', n: 0, state: 'new', lines: [{sku: 'a', qty: 1}, {sku: 'b', qty: 2}]}"))
                    .toList());
        }
        return model;
    }

    private List<String> counting(Runnable work) {
        commands.clear();
        work.run();
        return List.copyOf(commands);
    }

    /** Runs work so many times on eight threads, and returns how often it was not refused. */
    private static int racing(int times, Runnable work) {
        ExecutorService threads = Executors.newFixedThreadPool(8);
        try {
            List<Throwable> refusals = Stream.generate(
                            () -> CompletableFuture.supplyAsync(() -> catchThrowable(work::run), threads))
                    .limit(times)
                    .toList()
                    .stream()
                    .map(CompletableFuture::join)
                    .filter(Objects::nonNull)
                    .toList();
            assertThat(refusals).hasOnlyElementsOfType(ValidationException.class);
            return times - refusals.size();
        } finally {
            threads.shutdown();
        }
    }

    @ParameterizedTest
    @EnumSource
    void racingUpsertsAreOneCommandEach(Kind kind) {
        Model<Object> jobs = jobs(kind, DECLARED, 0);

        List<String> sent =
                counting(() -> assertThat(racing(400, () -> jobs.updateOne(eq("key", "k"), inc("n", 1), upsert())))
                        .isEqualTo(400));

        assertThat(sent).isEqualTo(Collections.nCopies(400, "update"));
        assertThat(counting(() -> jobs.updateOne(eq("key", "other"), inc("n", 1), upsert())))
                .containsExactly("update");
        assertThat(stored()).extracting(each -> each.get("n")).containsExactly(400, 1);
    }

    @ParameterizedTest
    @EnumSource
    void racingClaimsAreOneCommandEach(Kind kind) {
        Model<Object> jobs = jobs(kind, DECLARED, 400);

        assertThat(counting(() -> racing(
                        400,
                        () -> jobs.findOneAndUpdate(
                                eq("state", "new"),
                                combine(set("state", "taken"), inc("n", 1)),
                                sort(descending("key"))))))
                .isEqualTo(Collections.nCopies(400, "findAndModify"));
        assertThat(things.countDocuments(and(eq("state", "taken"), eq("n", 1)))).isEqualTo(400);
    }

    static Stream<Arguments> shapes() {
        return Kind.times(false, true);
    }

    @ParameterizedTest
    @MethodSource("shapes")
    void racingWritersStopExactlyAtTheLimit(Kind kind, boolean isCoded) {
        Model<Object> jobs = jobs(kind, isCoded ? CODED : DECLARED, 0);

        assertThat(racing(450, () -> jobs.updateOne(eq("key", "k"), inc("n", 1), upsert())))
                .isEqualTo(400);
        assertThat(stored()).extracting(each -> each.get("n")).containsExactly(400);
    }

    @ParameterizedTest
    @EnumSource
    void anUpdateOfManyWithOneMatchNeverStopsPartWay(Kind kind) {
        Model<Object> jobs = jobs(kind, DECLARED, 1);
        Object id = things.findOneAndUpdate(empty(), set("n", 390)).get("_id");

        assertThat(racing(40, () -> jobs.updateMany(eq("key", "k0"), inc("n", 1))))
                .isEqualTo(10);
        assertThat(counting(() -> jobs.updateMany(eq("_id", id), inc("n", -1)))).containsExactly("update");
        assertThat(stored()).extracting(each -> each.get("n")).containsExactly(399);
    }

    @ParameterizedTest
    @EnumSource
    void racingClaimsAfterAPreviewTakeEachJobOnce(Kind kind) {
        Model<Object> jobs = jobs(kind, CODED, 200, false);

        racing(
                200,
                () -> assertThat(jobs.findOneAndUpdate(
                                eq("state", "new"),
                                combine(set("state", "taken"), inc("n", 1)),
                                sort(descending("key"))))
                        .isPresent());

        assertThat(things.countDocuments(and(eq("state", "taken"), eq("n", 1)))).isEqualTo(200);
    }

    @ParameterizedTest
    @MethodSource("shapes")
    void anUpdateOfTheMatchedElementIsTwoCommandsAtMost(Kind kind, boolean isCoded) {
        Model<Object> jobs = jobs(kind, isCoded ? CODED : DECLARED, 1, false);

        assertThat(counting(() -> jobs.updateOne(eq("lines.sku", "b"), inc("lines.$.qty", -2))))
                .hasSizeLessThan(3);
        assertThat(counting(() -> jobs.updateOne(empty(), inc("lines.$[e].qty", 4), arrayFilters(eq("e.sku", "a")))))
                .hasSizeLessThan(3);
        assertThat(counting(() -> jobs.updateOne(
                        json("{lines: {$elemMatch: {sku: 'a', qty: {$gt: 0}}}}"), inc("lines.$.qty", 1))))
                .hasSizeLessThan(3);
        assertInvalid(() -> jobs.updateOne(eq("lines.sku", "b"), inc("lines.$.qty", -1)))
                .onlyAt("lines.1.qty");
        assertThat(stored().get(0).getList("lines", Document.class))
                .extracting(line -> line.get("qty"))
                .containsExactly(6, 0);
    }

    @ParameterizedTest
    @EnumSource
    void anOutcomeThatCodeMustSeeIsTwoCommands(Kind kind) {
        Model<Object> jobs = jobs(kind, CODED, 1);

        assertThat(counting(() -> jobs.updateOne(eq("state", "new"), inc("n", 400))))
                .containsExactly("aggregate", "update");
        assertThat(counting(() -> jobs.updateOne(eq("key", "k1"), inc("n", 1), upsert())))
                .containsExactly("aggregate", "update");
        assertThat(stored()).extracting(each -> each.get("n")).containsExactly(400, 1);
    }

    @ParameterizedTest
    @EnumSource
    void anUpdateOfManyIsTwoCommands(Kind kind) {
        Model<Object> jobs = jobs(kind, DECLARED, 5000);

        assertThat(counting(() -> assertThat(
                                jobs.updateMany(gte("n", 0), inc("n", 2)).getModifiedCount())
                        .isEqualTo(5000)))
                .containsExactly("aggregate", "update");
        assertThat(things.countDocuments(eq("n", 2))).isEqualTo(5000);
    }

    @ParameterizedTest
    @MethodSource("shapes")
    void aRefusalNamesTheCollectionAndTheDocument(Kind kind, boolean isCoded) {
        Model<Object> jobs = jobs(kind, isCoded ? CODED : DECLARED, 700);
        String full = things.findOneAndUpdate(eq("key", "k99"), set("n", 400))
                .get("_id")
                .toString();

        assertThatThrownBy(() -> jobs.updateMany(empty(), inc("n", 1)))
                .isInstanceOf(ValidationException.class)
                .hasMessageContainingAll("things", full);
        assertThatThrownBy(() -> jobs.findOneAndUpdate(empty(), inc("n", 1), sort(descending("key"))))
                .hasMessageContainingAll("things", full);
        assertThat(things.countDocuments(eq("n", 0))).isEqualTo(699);
    }

    static Stream<Arguments> batches() {
        return Kind.times(
                Arguments.of(false, false),
                Arguments.of(false, true),
                Arguments.of(true, false),
                Arguments.of(true, true));
    }

    private static List<WriteModel<Object>> thousand(IntFunction<WriteModel<Object>> item) {
        return IntStream.range(0, 1000).mapToObj(item).toList();
    }

    @ParameterizedTest
    @MethodSource("batches")
    void aThousandItemsAreAFewCommands(Kind kind, boolean isCoded, boolean isOrdered) {
        Model<Object> jobs = jobs(kind, isCoded ? CODED : DECLARED, 500);
        Option.Batch[] order = isOrdered ? new Option.Batch[0] : new Option.Batch[] {unordered()};

        assertThat(counting(() -> jobs.bulkWrite(
                        thousand(i -> new UpdateOneModel<>(
                                eq("key", "k" + i), inc("n", 1), new UpdateOptions().upsert(true))),
                        order)))
                .hasSizeLessThanOrEqualTo(10);
        assertThat(counting(() -> assertThat(jobs.bulkWrite(
                                        thousand(i -> new UpdateOneModel<>(
                                                eq("key", i == 300 ? "none" : "k" + i), set("state", "done"))),
                                        order)
                                .matchedCount())
                        .isEqualTo(999)))
                .hasSizeLessThanOrEqualTo(10);
        assertThat(things.countDocuments(and(eq("n", 1), eq("state", "done")))).isEqualTo(999);
        assertThat(things.countDocuments()).isEqualTo(1000);
    }

    @ParameterizedTest
    @MethodSource("shapes")
    void soAreAThousandPipelinesOrReplacements(Kind kind, boolean isCoded) {
        Model<Object> jobs = jobs(kind, isCoded ? CODED : DECLARED, 1000);

        assertThat(counting(() -> jobs.bulkWrite(thousand(
                        i -> new UpdateOneModel<>(eq("key", "k" + i), List.of(set("n", i % 400)))))))
                .hasSizeLessThanOrEqualTo(10);
        assertThat(stored())
                .extracting(each -> each.get("n"))
                .isEqualTo(IntStream.range(0, 1000).mapToObj(i -> i % 400).toList());
        List<Object> loaded = jobs.find(empty()).toList();
        assertThat(counting(() -> jobs.bulkWrite(thousand(
                        i -> new ReplaceOneModel<>(eq("key", "k" + i), with(loaded.get(i), "state", "done"))))))
                .hasSizeLessThanOrEqualTo(10);
        assertThat(things.countDocuments(eq("state", "done"))).isEqualTo(1000);
    }

    @ParameterizedTest
    @MethodSource("shapes")
    void aThousandSavesAreAFewCommands(Kind kind, boolean isCoded) {
        Model<Object> jobs = jobs(kind, isCoded ? CODED : DECLARED, 1000);
        List<Object> edited =
                jobs.find(empty()).map(job -> with(job, "lines.1.qty", 7)).toList();

        assertThat(counting(() -> jobs.saveAll(edited))).hasSizeLessThanOrEqualTo(10);
        assertThat(things.countDocuments(eq("lines.1.qty", 7))).isEqualTo(1000);
    }

    @ParameterizedTest
    @EnumSource
    void conditionsStayFlat(Kind kind) {
        Model<Object> jobs = jobs(kind, DECLARED, 1);
        things.updateOne(
                empty(),
                set(
                        "lines",
                        IntStream.range(0, 400)
                                .mapToObj(i -> new Document("sku", "s" + i).append("qty", 1))
                                .toList()));
        List<Bson> counts = new ArrayList<>();
        List<Bson> quantities = new ArrayList<>();
        for (int i = 0; i < 200; i++) {
            counts.add(inc("counts.c" + i, 1));
            quantities.add(inc("lines." + i + ".qty", 1));
        }

        assertThat(counting(() -> jobs.updateOne(eq("key", "k0"), combine(counts))))
                .containsExactly("update");
        assertThat(counting(() -> jobs.updateOne(eq("key", "k0"), combine(quantities))))
                .containsExactly("update");
        Object job = first(jobs);
        for (int i = 0; i < 400; i++) {
            job = with(job, "lines." + i + ".qty", 9);
        }
        jobs.save(job);

        assertThat(stored().get(0).get("counts", Document.class)).hasSize(200);
        assertThat(stored().get(0).getList("lines", Document.class))
                .extracting(line -> line.get("qty"))
                .isEqualTo(Collections.nCopies(400, 9));
    }

    /** The paths of a unique key can match in different elements, so two documents can match a filter that fixes both. */
    @ParameterizedTest
    @EnumSource
    void aUniqueKeyInAnArrayDoesNotMakeAnUpdateOfManyHalfApply(Kind kind) {
        Model<Object> jobs = jobs(
                kind,
                DECLARED.options(schema -> schema.index(
                        Index.on(json("{'lines.sku': 1, 'lines.qty': 1}")).unique())),
                0);
        store(
                "{key: 'a', n: 5, lines: [{sku: 'a', qty: 1}]}",
                "{key: 'b', n: 0, lines: [{sku: 'a', qty: 2}, {sku: 'b', qty: 1}]}");

        assertInvalid(() -> jobs.updateMany(and(eq("lines.sku", "a"), eq("lines.qty", 1)), inc("n", -1)))
                .onlyAt("n");
        assertThat(stored()).extracting(each -> each.get("n")).containsExactly(5, 0);
    }
}
