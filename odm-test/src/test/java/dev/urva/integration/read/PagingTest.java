package dev.urva.integration.read;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Projections.exclude;
import static com.mongodb.client.model.Projections.include;
import static com.mongodb.client.model.Sorts.ascending;
import static com.mongodb.client.model.Sorts.descending;
import static dev.urva.integration.support.Values.get;
import static dev.urva.mongo.Options.collation;
import static dev.urva.mongo.Options.projection;
import static dev.urva.mongo.Options.sort;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.mixed;
import static dev.urva.schema.Types.number;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.Collation;
import com.mongodb.client.model.CollationStrength;
import com.mongodb.client.model.IndexOptions;
import dev.urva.document.Doc;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.mongo.Model;
import dev.urva.mongo.Option;
import dev.urva.mongo.Page;
import dev.urva.schema.Schema;
import dev.urva.test.NeedsRealServer;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonNull;
import org.bson.Document;
import org.bson.RawBsonDocument;
import org.bson.conversions.Bson;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Following the tokens gives every row once, in the server's order, or the query is refused. */
@NeedsRealServer("the order of types")
class PagingTest extends DatabaseTest {
    private static final int SEEDS = Integer.getInteger("urva.test.rounds", 60);
    private static final BsonArray VALUES = BsonArray.parse("""
   [null, {$minKey: 1}, {$maxKey: 1}, -1, 0, -0.0, 1, 1.0, 1.5, {$numberLong: '9007199254740993'}, 9007199254740992.0,
    {$numberDecimal: '1.5'}, {$numberDecimal: 'NaN'}, NaN, Infinity, -Infinity, '', 'a', 'A', 'b', '$a', {}, {x: 1}, {x: 'a'},
    {$binary: {base64: 'AA==', subType: '00'}}, {$oid: '000000000000000000000001'}, {$oid: 'ff0000000000000000000001'},
    false, true, {$date: {$numberLong: '-5'}}, {$date: {$numberLong: '5'}}, {$timestamp: {t: 1, i: 1}}]""");
    private static final Collation CASELESS = Collation.builder()
            .locale("en")
            .collationStrength(CollationStrength.SECONDARY)
            .build();

    record Row(Integer id, Double n, List<Integer> list) {}

    static class MutableRow {
        Integer id;
        Double n;
        List<Integer> list;
    }

    private static final Shape ROW = Shape.of(
            Row.class, MutableRow.class, () -> numbered().path("n", number()).path("list", array(int32())));

    private Model<Doc> loose() {
        return model(Schema.builder()
                .path("_id", mixed())
                .path("row", int32())
                .path("a", mixed())
                .path("b", mixed()));
    }

    private static <T> List<T> allPages(Model<T> model, int size, Option.Page... options) {
        List<T> rows = new ArrayList<>();
        String token = null;
        do {
            Page<T> page = model.page(empty(), size, token, options);
            rows.addAll(page.items());
            assertThat(rows).as("rows so far").hasSizeLessThan(50);
            token = page.next().orElse(null);
        } while (token != null);
        return rows;
    }

    @Test
    void randomValuesAndSortsGiveEachRowOnce() {
        Model<Doc> model = loose();
        for (int seed = 0; seed < SEEDS; seed++) {
            Random random = new Random(seed);
            storeRandomRows(random);
            List<String> paths = new ArrayList<>(List.of("a", "b", random.nextBoolean() ? "_id" : "a.x"));
            Collections.shuffle(paths, random);
            Document order = new Document();
            paths.subList(0, random.nextInt(4)).forEach(path -> order.put(path, random.nextBoolean() ? 1 : -1));
            Collation collation = seed % 3 == 0
                    ? Collation.builder().locale("en").build()
                    : Collation.builder().locale("simple").build();
            Document whole = new Document(order);
            whole.putIfAbsent("_id", order.values().stream().reduce(1, (earlier, later) -> later));
            if (random.nextBoolean()) {
                things.createIndex(
                        whole.size() > 1 ? whole : ascending("a"),
                        new IndexOptions().collation(random.nextBoolean() ? collation : null));
            }
            assertThat(allPages(model, 1 + random.nextInt(5), sort(order), collation(collation)))
                    .as("seed %d, order %s, rows %s", seed, order, stored())
                    .extracting(doc -> doc.get("row"))
                    .isEqualTo(things.find()
                            .collation(collation)
                            .sort(whole)
                            .map(row -> row.get("row"))
                            .into(new ArrayList<>()));
            things.drop();
        }
    }

    private void storeRandomRows(Random random) {
        MongoCollection<BsonDocument> rows = things.withDocumentClass(BsonDocument.class);
        for (int row = 0; row < 30; row++) {
            BsonDocument document = new BsonDocument("_id", VALUES.get(1 + random.nextInt(VALUES.size() - 1)))
                    .append("row", new BsonInt32(row));
            Stream.of("a", "b")
                    .filter(path -> random.nextInt(5) > 0)
                    .forEach(path -> document.put(
                            path, random.nextInt(5) == 0 ? BsonNull.VALUE : VALUES.get(random.nextInt(VALUES.size()))));
            if (rows.countDocuments(new BsonDocument("_id", document.get("_id"))) == 0) {
                rows.insertOne(document);
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void notANumberHasItsPlace(Kind kind) {
        store("{_id: 1, n: 2.0}", "{_id: 2, n: NaN}", "{_id: 3}", "{_id: 4, n: NaN}", "{_id: 5, n: -1.0}");
        Model<Object> model = model(kind, ROW);
        assertThat(allPages(model, 1, sort(ascending("n"))))
                .extracting(row -> get(row, "_id"))
                .containsExactly(3, 2, 4, 5, 1);
        assertThat(allPages(model, 1, sort(descending("n"))))
                .extracting(row -> get(row, "_id"))
                .containsExactly(1, 5, 4, 2, 3);
    }

    @ParameterizedTest
    @EnumSource
    void nullAndAbsentAreOnePlace(Kind kind) {
        store("{_id: 1}", "{_id: 2, n: null}", "{_id: 3}", "{_id: 4, n: null}", "{_id: 5}", "{_id: 6, n: 1.0}");
        things.createIndex(ascending("n", "_id"));
        Model<Object> model = model(kind, ROW);
        assertThat(allPages(model, 1, sort(ascending("n"))))
                .extracting(row -> get(row, "_id"))
                .containsExactly(1, 2, 3, 4, 5, 6);
        assertThat(allPages(model, 1, sort(descending("n"))))
                .extracting(row -> get(row, "_id"))
                .containsExactly(6, 5, 4, 3, 2, 1);
    }

    @ParameterizedTest
    @EnumSource
    void aDeclaredArrayIsRefused(Kind kind) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> model(kind, ROW).page(empty(), 1, null, sort(ascending("list"))))
                .withMessageContaining("`list`");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "[0, 9]",
                "[9]",
                "[]",
                "[[2]]",
                "[3, 'x']",
                "{$regex: 'x', $options: ''}",
                "{$symbol: 's'}",
                "{$code: 'c'}",
                "{$undefined: true}"
            })
    void aStoredValueWithNoSinglePlaceIsRefused(String value) {
        store("{_id: 1, a: 1}", "{_id: 2, a: 2}", "{_id: 3, a: " + value + "}", "{_id: 4, a: 4}");
        for (int direction : new int[] {1, -1}) {
            for (Model<Doc> model : List.of(loose(), model(numbered().path("a", int32())))) {
                assertThatIllegalArgumentException()
                        .isThrownBy(() -> allPages(model, 1, sort(new Document("a", direction))))
                        .withMessageContaining("Cannot page by `a`: document 3");
            }
        }
    }

    @Test
    void idsThatTheCollationTakesForOneAreRefused() {
        store("{_id: 'a', row: 1}", "{_id: 'A', row: 2}", "{_id: 'b', row: 3}");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> allPages(loose(), 1, collation(CASELESS)))
                .withMessageContaining("collation");
        assertThat(allPages(loose(), 1, collation(CASELESS), sort(ascending("row"))))
                .hasSize(3);
    }

    @Test
    void aSortPathIsLoadedOrItsExclusionRefused() {
        store("{_id: 1, a: {x: 2}}", "{_id: 2, a: {x: 1}}");
        assertThat(allPages(loose(), 1, sort(ascending("a.x")), projection(include("row"))))
                .extracting(Doc::id)
                .containsExactly(2, 1);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> allPages(loose(), 1, sort(ascending("a.x")), projection(exclude("a"))))
                .withMessageContaining("projection of `a`");
    }

    @Test
    void aTokenOfFormat1GoesOnInItsOwnOrder() {
        store("{_id: 1, a: 5}", "{_id: 2, a: 5}", "{_id: 3, a: 5}", "{_id: 4, a: 1}");
        ByteBuffer bytes =
                RawBsonDocument.parse("{a: 5, _id: 1}").getByteBuffer().asNIO();
        String token = StandardCharsets.US_ASCII
                .decode(Base64.getUrlEncoder().withoutPadding().encode(bytes))
                .toString();
        Page<Doc> second = loose().page(empty(), 1, token, sort(descending("a")));
        assertThat(second.items()).extracting(Doc::id).containsExactly(2);
        assertThat(loose().page(empty(), 5, second.next().orElseThrow(), sort(descending("a")))
                        .items())
                .extracting(Doc::id)
                .containsExactly(3, 4);
    }

    @Test
    void aTokenHoldsToItsDirection() {
        store("{_id: 1, a: 1}", "{_id: 2, a: 2}");
        String token =
                loose().page(empty(), 1, null, sort(ascending("a"))).next().orElseThrow();
        assertThatIllegalArgumentException()
                .isThrownBy(() -> loose().page(empty(), 1, token, sort(descending("a"))))
                .withMessageContaining("another sort order");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, -1})
    void theLeastAndGreatestKeysHaveTheirPlace(int direction) {
        store(
                "{_id: {$minKey: 1}, a: 1, b: 1}",
                "{_id: 1, a: 1, b: 1}",
                "{_id: 2, a: 1, b: 1}",
                "{_id: {$maxKey: 1}, a: 1, b: 1}");
        things.createIndex(ascending("a", "b", "_id"));
        assertThat(allPages(loose(), 1, sort(new Document("a", direction).append("b", direction))))
                .hasSize(4);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, -1})
    void oneIndexServesBothDirections(int direction) {
        things.insertMany(IntStream.range(0, 2000)
                .mapToObj(i -> new Document("_id", i)
                        .append("row", 7)
                        .append("a", i / 400)
                        .append("b", i / 4))
                .toList());
        Model<Doc> model = loose();
        for (List<String> paths : List.of(List.of("_id"), List.of("a"), List.of("a", "b"))) {
            Document order = new Document();
            paths.forEach(path -> order.put(path, direction));
            things.createIndex(ascending(
                    Stream.concat(paths.stream(), Stream.of("_id")).distinct().toList()));
            for (Bson filter : List.of(empty(), eq("row", 7))) {
                String middle =
                        model.page(filter, 1001, null, sort(order)).next().orElseThrow();
                BsonDocument find = commandsOf(() -> model.page(filter, 10, middle, sort(order)))
                        .get(0);
                find.keySet().retainAll(Set.of("find", "filter", "sort", "limit"));
                Document work = odm.database()
                        .runCommand(new Document("explain", find).append("verbosity", "executionStats"))
                        .get("executionStats", Document.class);
                assertThat(work.getInteger("totalKeysExamined") + work.getInteger("totalDocsExamined"))
                        .as("%s by %s", filter, order)
                        .isLessThan(100);
            }
            things.dropIndexes();
        }
    }
}
