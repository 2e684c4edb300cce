package dev.urva.integration.send;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Filters.gt;
import static com.mongodb.client.model.Filters.lt;
import static com.mongodb.client.model.Sorts.ascending;
import static com.mongodb.client.model.Updates.inc;
import static dev.urva.integration.support.Values.get;
import static dev.urva.integration.support.Values.with;
import static dev.urva.mongo.Options.castOnly;
import static dev.urva.mongo.Options.enforceSchema;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.mixed;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.uuid;
import static dev.urva.test.ValidationAssertions.assertInvalid;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.ReadConcern;
import com.mongodb.WriteConcern;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.Indexes;
import com.mongodb.client.model.UpdateManyModel;
import com.mongodb.client.model.UpdateOneModel;
import com.mongodb.client.model.UpdateOptions;
import dev.urva.document.Doc;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Deployment;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.integration.support.Stocks;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.schema.ClassSchema;
import dev.urva.schema.Index;
import dev.urva.schema.Schema;
import dev.urva.schema.Types;
import dev.urva.test.NeedsRealServer;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.Document;
import org.bson.UuidRepresentation;
import org.bson.codecs.UuidCodec;
import org.bson.conversions.Bson;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@NeedsRealServer("client settings")
class ClientSettingsTest extends DatabaseTest {
    private static final String STORED = "{_id: 1, n: 3, __v: 0}";
    private static final UUID ID = new UUID(0x0102030405060708L, 0x890A0B0C0D0E0F10L);

    record Keyed(UUID id, Integer n) {}

    static class MutableKeyed {
        UUID id;
        Integer n;
    }

    private static final Shape KEYED = Shape.of(
            Keyed.class,
            MutableKeyed.class,
            () -> Schema.builder().path("_id", uuid()).path("n", int32()).withoutVersionKey());

    @ParameterizedTest
    @EnumSource
    void withNoAnswerWhatMustKnowItsOutcomeIsRefused(Kind kind) {
        store(STORED);
        Odm deaf = connectedWith(client -> client.writeConcern(WriteConcern.UNACKNOWLEDGED)
                .applyToConnectionPoolSettings(pool -> pool.maxSize(1)));
        Model<Object> model = Stocks.model(deaf, kind);
        Stream.<Runnable>of(
                        () -> model.save(with(first(model), "n", 4)),
                        () -> model.modify(1, stock -> with(stock, "n", 4)),
                        () -> model.patch(1, Map.of("n", 4)),
                        () -> model.updateOne(eq(1), inc("n", -1), enforceSchema()),
                        () -> model.updateMany(empty(), inc("n", -1), enforceSchema()),
                        () -> model.bulkWrite(List.of(new UpdateOneModel<>(eq(1), inc("n", -1))), enforceSchema()),
                        () -> deaf.transaction(() -> model.updateOne(eq(1), inc("n", 1))))
                .forEach(write -> assertThatThrownBy(write::run).hasMessageContaining("w=1"));
        assertThat(model.updateOne(eq(1), inc("n", 10), castOnly()).wasAcknowledged())
                .isFalse();
        // On the one connection, this read comes after whatever was sent.
        assertThat(get(first(model), "n")).isEqualTo(13);
        assertThat(model.findOneAndDelete(eq(1))).as("always answered").isPresent();
    }

    @ParameterizedTest
    @EnumSource
    void aModelWithUuidsIsRefusedOnALegacyClient(Kind kind) {
        Odm legacy = connectedWith(client -> client.uuidRepresentation(UuidRepresentation.JAVA_LEGACY));
        legacy.database().getCollection("things").insertOne(new Document("_id", ID).append("n", 1));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> KEYED.model(legacy, kind, "Thing"))
                .withMessageContainingAll("JAVA_LEGACY", "`_id`", "UuidCodec");
        assertThat(stored()).extracting(document -> document.get("n")).containsExactly(1);
    }

    @Test
    void soIsOneWithUuidsAtAnyDepth() {
        Odm legacy = connectedWith(client -> client.uuidRepresentation(UuidRepresentation.JAVA_LEGACY));
        Stream.of(
                        numbered().path("tags", Types.array(uuid())),
                        numbered().path("tags", Types.map(uuid())),
                        numbered().path("tags", Types.map(Types.array(uuid()))))
                .forEach(schema -> assertThatIllegalArgumentException()
                        .isThrownBy(() -> legacy.model("Thing", schema.build()))
                        .withMessageContainingAll("JAVA_LEGACY", "`tags`"));
        legacy.model("Thing", numbered().build()).create(Map.of("_id", 1));
        assertThat(stored()).hasSize(1);
    }

    @ParameterizedTest
    @EnumSource
    void whatSuchAClientStoredThroughAModelStillOpens(Kind kind) {
        things.insertOne(new Document("_id", ID).append("n", 1));
        Odm legacy = connectedWith(client -> client.uuidRepresentation(UuidRepresentation.JAVA_LEGACY));
        UuidCodec standard = new UuidCodec(UuidRepresentation.STANDARD);
        Model<Object> model = KEYED.forTyped(schema -> schema.codec(standard))
                .model(Odm.builder(legacy.database()).codec(standard).build(), kind, "Thing");
        model.save(with(model.findById(ID).orElseThrow(), "n", 2));
        assertThat(stored()).containsExactly(new Document("_id", ID).append("n", 2));
    }

    @Test
    void aCodecMakesAModelUseTheLegacyForm() {
        Odm legacy = connectedWith(client -> client.uuidRepresentation(UuidRepresentation.JAVA_LEGACY));
        MongoCollection<Document> plain = legacy.database().getCollection("things");
        plain.insertOne(new Document("_id", ID).append("n", 1));
        Model<Keyed> model = legacy.model(ClassSchema.builder(Keyed.class)
                .collection("things")
                .codec(new UuidCodec(UuidRepresentation.JAVA_LEGACY))
                .build());
        model.save(new Keyed(model.findById(ID).orElseThrow().id(), 2));
        assertThat(plain.find()).containsExactly(new Document("_id", ID).append("n", 2));
    }

    @Test
    void distinctIsTheSameUnderTheStrictApi() {
        store(
                "{_id: 1, a: [1, 2, [3]], b: [{c: 1}, {c: [2, 5]}]}",
                "{_id: 2, a: 2.0, b: {c: 7}}",
                "{_id: 3, a: []}",
                "{_id: 4, a: null}",
                "{_id: 5, a: 'x'}");
        Schema schema = numbered().path("a", mixed()).path("b", mixed()).build();
        Model<Doc> strict = connectedWith(client -> client.serverApi(Deployment.strictApi()))
                .model("Thing", schema);
        for (String path : List.of("a", "b.c", "b.1.c", "b.none")) {
            assertThat(strict.distinct(path, Object.class, lt("_id", 5)))
                    .as(path)
                    .containsExactlyInAnyOrderElementsOf(
                            odm.model("Thing", schema).distinct(path, Object.class, lt("_id", 5)));
        }
    }

    @Test
    void theStrictApiUsesATextIndexButCannotBuildOne() {
        Schema schema = numbered()
                .path("a", string().unique())
                .path("body", string())
                .index(Index.on(Indexes.text("body")))
                .build();
        Model<Doc> strict = connectedWith(client -> client.serverApi(Deployment.strictApi()))
                .model("Thing", schema);
        assertThatIllegalStateException()
                .isThrownBy(() -> strict.create(Map.of("_id", 1)))
                .withMessageContaining("strict Stable API");
        odm.model("Thing", schema).init();
        strict.create(Map.of("_id", 1));
        assertThat(stored()).hasSize(1);
    }

    @ParameterizedTest
    @EnumSource
    void linearizableReadsGoWithEnforcement(Kind kind) {
        store(STORED);
        Model<Object> model = Stocks.model(connectedWith(client -> client.readConcern(ReadConcern.LINEARIZABLE)), kind);
        model.updateMany(empty(), inc("n", -1), enforceSchema());
        assertInvalid(() -> model.updateMany(empty(), inc("n", -5), enforceSchema()))
                .hasKind("n", kind.either("min", "Min"));
        assertThat(get(first(model), "n")).isEqualTo(2);
    }

    @ParameterizedTest
    @EnumSource
    void aHintReachesAnEnforcedBatchItem(Kind kind) {
        store(STORED);
        Model<Object> model = Stocks.model(odm, kind);
        for (Bson filter : List.of(eq(1), gt("n", 0))) {
            for (UpdateOptions options :
                    List.of(new UpdateOptions().hintString("absent"), new UpdateOptions().hint(ascending("absent")))) {
                assertThatThrownBy(() -> model.bulkWrite(
                                List.of(new UpdateManyModel<>(filter, inc("n", 1), options)), enforceSchema()))
                        .hasStackTraceContaining("hint");
                assertThatThrownBy(() -> model.bulkWrite(
                                List.of(new UpdateOneModel<>(filter, inc("n", 1), options)), enforceSchema()))
                        .hasStackTraceContaining("hint");
            }
        }
        assertStored(STORED);
    }

    @Test
    void anAggregationComesInBatches() {
        BsonDocument sent = commandsOf(() -> Stocks.model(odm, Kind.DOC)
                        .aggregate(List.of(), Document.class)
                        .close())
                .get(0);
        assertThat(sent.getDocument("cursor")).isEqualTo(json("{batchSize: 2000}"));
    }
}
