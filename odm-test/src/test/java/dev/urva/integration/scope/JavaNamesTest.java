package dev.urva.integration.scope;

import static com.mongodb.client.model.Filters.all;
import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Filters.ne;
import static com.mongodb.client.model.Filters.nin;
import static com.mongodb.client.model.Filters.nor;
import static com.mongodb.client.model.Sorts.ascending;
import static com.mongodb.client.model.Updates.combine;
import static com.mongodb.client.model.Updates.inc;
import static com.mongodb.client.model.Updates.rename;
import static com.mongodb.client.model.Updates.set;
import static com.mongodb.client.model.Updates.unset;
import static dev.urva.integration.support.Values.get;
import static dev.urva.mongo.Fields.elementsOf;
import static dev.urva.mongo.Fields.field;
import static dev.urva.mongo.Options.arrayFilters;
import static dev.urva.mongo.Options.enforceSchema;
import static dev.urva.mongo.Options.runValidators;
import static dev.urva.mongo.Options.sort;
import static dev.urva.mongo.Options.upsert;
import static dev.urva.test.ValidationAssertions.assertInvalid;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.mongodb.ExplainVerbosity;
import com.mongodb.client.model.UpdateOneModel;
import dev.urva.error.UniqueViolationException;
import dev.urva.hook.Event;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Deployment;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.mongo.BatchException;
import dev.urva.mongo.Field;
import dev.urva.mongo.Model;
import dev.urva.mongo.UpdateRoute;
import dev.urva.schema.ClassSchema;
import dev.urva.schema.Index;
import dev.urva.schema.Schema;
import dev.urva.test.NeedsRealServer;
import jakarta.validation.constraints.Min;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.Document;
import org.bson.codecs.pojo.annotations.BsonProperty;
import org.bson.conversions.Bson;
import org.bson.types.ObjectId;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A Java name means its field wherever a path is named, and a filter finds an id in whichever form a load takes. */
@Tag(Deployment.MATRIX)
class JavaNamesTest extends DatabaseTest {
    private static final String HEX = "65a000000000000000000001";

    record Line(
            @BsonProperty("s") String sku,
            @BsonProperty("q") int qty) {}

    record Sale(
            int id,
            @BsonProperty("n") String name,
            @BsonProperty("ls") List<Line> lines) {}

    static class MutableLine {
        @BsonProperty("s")
        String sku;

        @BsonProperty("q")
        int qty;
    }

    static class MutableSale {
        int id;

        @BsonProperty("n")
        String name;

        @BsonProperty("ls")
        List<MutableLine> lines;
    }

    private static final Shape SALE = Shape.of(Sale.class, MutableSale.class, Schema::builder);

    private Model<Object> sales(Kind kind) {
        store("{_id: 1, n: 'b', ls: [{s: 'x', q: 1}, {s: 'y', q: 2}]}", "{_id: 2, n: 'a', ls: [{s: 'z', q: 3}]}");
        return model(kind, SALE);
    }

    @ParameterizedTest
    @EnumSource(names = {"RECORD", "CLASS"})
    void inFilters(Kind kind) {
        Model<Object> sales = sales(kind);
        for (Bson first : List.of(
                eq("name", "b"),
                ne("name", "a"),
                nin("name", "a"),
                eq("id", "1"),
                eq("lines.qty", "2"),
                eq("lines.0.sku", "x"),
                json("{lines: {$elemMatch: {sku: 'y', qty: '2'}}}"),
                eq("lines", json("{qty: 1, sku: 'x'}")),
                nor(eq("name", "a")),
                json("{name: {$gt: 'a'}, n: {$lt: 'c'}}"),
                json("{$expr: {$eq: ['$name', 'b']}}"),
                sales.matching(Map.of("lines.sku", "x")))) {
            assertThat(sales.find(first).map(sale -> get(sale, "_id")))
                    .as("%s", first)
                    .containsExactly(1);
        }
        assertThat(sales.deleteMany(nin("name", "a", "b")).getDeletedCount()).isZero();
    }

    @ParameterizedTest
    @EnumSource(names = {"RECORD", "CLASS"})
    void inSortsAndDistinct(Kind kind) {
        Model<Object> sales = sales(kind);
        assertThat(get(first(sales, sort(ascending("name"))), "_id")).isEqualTo(2);
        String next =
                sales.page(empty(), 1, null, sort(ascending("name"))).next().orElseThrow();
        assertThat(get(
                        sales.page(empty(), 1, next, sort(ascending("name")))
                                .items()
                                .get(0),
                        "_id"))
                .isEqualTo(1);
        assertThat(sales.distinct("name", String.class, empty())).containsExactlyInAnyOrder("a", "b");
    }

    @ParameterizedTest
    @EnumSource(names = {"RECORD", "CLASS"})
    @NeedsRealServer("pipeline updates")
    void inUpdates(Kind kind) {
        Model<Object> sales = sales(kind);
        sales.updateOne(eq("lines.sku", "x"), combine(set("name", "c"), inc("lines.$.qty", 4)));
        sales.updateOne(eq("id", 1), set("lines.$[e].sku", "w"), arrayFilters(eq("e.qty", "2")));
        sales.updateOne(eq("id", 1), json("{$push: {lines: {$each: [{sku: 'v', qty: 0}], $sort: {qty: 1}}}}"));
        sales.updateOne(eq("id", 2), json("{$pull: {lines: {qty: {$gt: 2}}}}"));
        sales.updateOne(eq("id", 2), List.of(json("{$set: {name: {$concat: ['$name', '!']}}}")));
        assertStored(
                "{_id: 1, n: 'c', ls: [{s: 'v', q: 0}, {s: 'w', q: 2}, {s: 'x', q: 5}]}", "{_id: 2, n: 'a!', ls: []}");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> sales.updateMany(empty(), combine(set("name", "a"), set("n", "b"))))
                .withMessageContaining("named twice");
    }

    @Test
    @NeedsRealServer("pipeline updates")
    void anUpdateThatNamesAFieldBothWaysMovesIt() {
        store("{_id: 1, name: 'a'}", "{_id: 2, name: 'b'}");
        Model<Sale> sales = model(Sale.class);
        sales.updateOne(eq("id", 1), rename("name", "n"));
        sales.updateOne(eq("id", 2), List.of(json("{$set: {n: '$name'}}"), json("{$unset: 'name'}")));
        assertStored("{_id: 1, n: 'a'}", "{_id: 2, n: 'b'}");
    }

    @Test
    @NeedsRealServer("pipeline updates")
    void behindVariablesAndInTheObjectsThatAnExpressionBuilds() {
        Model<Object> sales = sales(Kind.RECORD);
        for (String first : List.of(
                "{$expr: {$eq: [1, {$size: {$filter: {input: '$lines', as: 'line', cond: {$eq: ['$$line.qty', 2]}}}}]}}",
                "{$expr: {$let: {vars: {top: {$first: {$sortArray: {input: '$lines', sortBy: {qty: -1}}}}}, in: {$eq: ['$$top.sku', 'y']}}}}",
                "{$expr: {$eq: [{$getField: 'name'}, 'b']}}",
                "{$jsonSchema: {required: ['name'], properties: {lines: {items: {properties: {qty: {maximum: 2}}}}}}}")) {
            assertThat(sales.find(json(first)).map(sale -> get(sale, "_id")))
                    .as(first)
                    .containsExactly(1);
        }
        assertThatIllegalArgumentException()
                .isThrownBy(() ->
                        sales.count(json("{$expr: {$map: {input: {$objectToArray: '$$ROOT'}, in: '$$this.v.qty'}}}")))
                .withMessageContaining("use the stored name");
        sales.updateOne(
                eq("id", 1),
                List.of(
                        json("{$set: {lines: {$filter: {input: '$lines', cond: {$gt: ['$$this.qty', 1]}}}}}"),
                        json(
                                "{$set: {lines: {$concatArrays: [{$map: {input: '$lines', in: {sku: '$$this.sku', qty: {$add: ['$$this.qty', 1]}}}}, [{sku: 'n', qty: 4}], {$literal: [{sku: '$'}]}]}}}")));
        assertThat(stored().get(0))
                .isEqualTo(Document.parse("{_id: 1, n: 'b', ls: [{s: 'y', q: 3}, {s: 'n', q: 4}, {s: '$'}]}"));
        assertThat(sales.aggregate(
                        List.of(
                                json("{$project: {lines: 0}}"),
                                json("{$setWindowFields: {output: {last: {$max: '$name'}}}}"),
                                json("{$match: {name: 'a', last: 'b'}}")),
                        Document.class))
                .hasSize(1);
    }

    record Named(String name) {}

    @Test
    void inAggregationsAndProjections() {
        Model<Object> sales = sales(Kind.RECORD);
        assertThat(sales.find(eq("id", 1), Named.class)).containsExactly(new Named("b"));
        assertThat(sales.aggregate(List.of(json("{$sort: {name: 1}}"), json("{$project: {name: 1}}")), Named.class))
                .containsExactly(new Named("a"), new Named("b"));
        assertThat(sales.aggregate(
                        List.of(
                                json("{$unwind: '$lines'}"),
                                json("{$match: {'lines.qty': {$gt: 1}}}"),
                                json("{$group: {_id: null, name: {$sum: '$lines.qty'}}}"),
                                json("{$match: {name: 5}}")),
                        Document.class))
                .hasSize(1);
        assertThat(sales.aggregate(
                        List.of(json("{$addFields: {name: 'made'}}"), json("{$match: {name: 'made'}}")),
                        Document.class))
                .hasSize(2);
    }

    @Test
    void inHooksRulesAndIndexes() {
        Model<Sale> sales = odm.model(ClassSchema.builder(Sale.class)
                .collection("things")
                .index(Index.on(ascending("name")).unique())
                .path("name", String.class, name -> name.validate((text, self) -> !"BAD".equals(self.get("name"))))
                .pre(
                        Event.UPDATE_ONE,
                        query ->
                                query.set("name", String.valueOf(query.get("n")).toUpperCase(Locale.ROOT)))
                .build());
        sales.insert(new Sale(1, "a", null));
        sales.updateOne(eq("id", 1), set("name", "b"));
        assertStored("{_id: 1, n: 'B'}");
        assertInvalid(() -> sales.updateOne(eq("id", 1), set("name", "bad"), runValidators()))
                .onlyAt("n");
        assertThatThrownBy(() -> sales.insert(new Sale(2, "B", null))).isInstanceOf(UniqueViolationException.class);
    }

    record Swapped(
            int id,
            @BsonProperty("b") String a,
            @BsonProperty("a") String b) {}

    @Test
    void aStoredNameWinsOverAJavaName() {
        Model<Swapped> model = model(Swapped.class);
        model.insert(new Swapped(1, "x", "y"));
        assertThat(List.of(
                        model.count(eq("a", "y")),
                        model.count(eq("a", "x")),
                        model.count(field(Swapped::a).eq("x"))))
                .containsExactly(1L, 0L, 1L);
    }

    record Part(String id, Integer n) {}

    record Kit(
            String id, Part main, List<Part> parts, @Min(0) int stock) {}

    @Test
    void aNestedIdIsFoundUnderEitherName() {
        store(
                "{_id: 'a', main: {_id: 'p'}, parts: [{_id: 'p'}, {id: 'q'}]}",
                "{_id: 'b', main: {id: 'p'}, parts: [{id: 'r', _id: 'p'}]}",
                "{_id: 'c', main: {_id: {$oid: '" + HEX + "'}, n: 1}, parts: [{n: 1}]}");
        Model<Kit> kits = model(Kit.class);
        Field<String> main = field(Kit::main).then(Part::id);
        Field<String> any = elementsOf(field(Kit::parts)).any().then(Part::id);
        Map.of(
                        main.eq("p"),
                        "ab",
                        main.ne("p"),
                        "c",
                        main.eq(HEX),
                        "c",
                        main.notIn(List.of(HEX)),
                        "ab",
                        any.eq("p"),
                        "a",
                        any.ne("p"),
                        "bc",
                        any.eq(null),
                        "c",
                        all("parts.id", "p", "q"),
                        "a",
                        field(Kit::main).eq(new Part(HEX, 1)),
                        "c",
                        json("{parts: {$elemMatch: {id: 'p'}}}"),
                        "a")
                .forEach((filter, ids) -> assertThat(kits.find(filter, sort(ascending("_id")))
                                .map(Kit::id)
                                .collect(Collectors.joining()))
                        .as("%s", filter)
                        .isEqualTo(ids));
    }

    @Test
    @NeedsRealServer("positional updates")
    void anUpdateReachesANestedIdUnderEitherName() {
        store("{_id: 'a', main: {_id: 'p', n: 1}, parts: [{id: 'o'}, {_id: 'p'}, {_id: 'q'}, {_id: 'r'}]}");
        Model<Kit> kits = model(Kit.class);
        kits.updateOne(eq("parts.id", "p"), set("parts.$.n", 1));
        kits.updateOne(empty(), set("parts.$[e].n", 2), arrayFilters(eq("e.id", "o")));
        kits.updateOne(empty(), json("{$pull: {parts: {id: 'q'}}}"));
        kits.updateOne(empty(), elementsOf(field(Kit::parts)).pull(new Part("r", null)));
        kits.updateOne(eq("_id", "a"), unset("main.id"), enforceSchema());
        assertStored("{_id: 'a', main: {n: 1}, parts: [{id: 'o', n: 2}, {_id: 'p', n: 1}]}");
    }

    @Test
    @NeedsRealServer("query plans")
    void anIndexOnANestedIdStillServes() {
        Model<Kit> kits = odm.model(ClassSchema.builder(Kit.class)
                .collection("things")
                .index(Index.on(ascending("parts.id")))
                .build());
        kits.insertMany(IntStream.range(0, 50)
                .mapToObj(i -> new Kit(null, null, List.of(new Part("p" + i, i), new Part("q" + i, i)), 0))
                .toList());
        BsonDocument sent =
                commandsOf(() -> kits.findOne(eq("parts.id", "p7"))).get(0).getDocument("filter");
        Document plan = asAdministrator().getCollection("things").find(sent).explain(ExplainVerbosity.EXECUTION_STATS);
        assertThat(plan.getEmbedded(List.of("executionStats", "totalDocsExamined"), Integer.class))
                .isOne();
    }

    @Test
    void aTextIdIsFoundAsAnObjectIdToo() {
        store("{_id: {$oid: '" + HEX + "'}, stock: 1}");
        Model<Kit> kits = model(Kit.class);
        Bson byId = field(Kit::id).eq(HEX);
        assertThat(kits.deleteMany(field(Kit::id).ne(HEX)).getDeletedCount()).isZero();
        assertThat(kits.count(field(Kit::id).gte(HEX))).isOne();
        assertThat(kits.explainUpdate(byId, inc("stock", -1)).way()).isEqualTo(UpdateRoute.Way.GUARDS);
        assertThat(kits.updateOne(byId, inc("stock", 1), upsert()).getMatchedCount())
                .isOne();
        assertThat(kits.replaceOne(byId, new Kit(HEX, null, null, 5)).getModifiedCount())
                .isOne();
        assertStored("{_id: {$oid: '" + HEX + "'}, stock: 5}");
    }

    @Test
    @NeedsRealServer("transactions")
    void anEnforcedBatchChecksEitherFormOfATextIdInFewCommands() {
        Model<Kit> kits = model(Kit.class);
        List<ObjectId> ids = Stream.generate(ObjectId::new).limit(20).toList();
        things.insertMany(IntStream.range(0, 20)
                .mapToObj(i ->
                        new Document("_id", i % 2 == 0 ? ids.get(i).toHexString() : ids.get(i)).append("stock", 20 - i))
                .toList());
        List<UpdateOneModel<Kit>> each = ids.stream()
                .map(id -> new UpdateOneModel<Kit>(
                        field(Kit::id).eq(id.toHexString()), List.of(json("{$set: {stock: {$add: ['$stock', -1]}}}"))))
                .toList();
        assertThat(namesOf(() -> kits.bulkWrite(each, enforceSchema()))).hasSizeLessThan(5);
        assertThat(catchThrowableOfType(BatchException.class, () -> kits.bulkWrite(each, enforceSchema()))
                        .failures())
                .containsOnlyKeys(19);
    }

    @Test
    void anUpsertByATextIdInsertsThatId() {
        Model<Kit> kits = model(Kit.class);
        String other = HEX.replace('1', '2');
        kits.updateOne(field(Kit::id).eq(HEX), set("stock", 1), upsert());
        kits.replaceOne(field(Kit::id).eq(other), new Kit(null, null, null, 2), upsert());
        assertStored("{_id: '" + HEX + "', stock: 1}", "{_id: '" + other + "', stock: 2}");
    }

    @Test
    @NeedsRealServer("pipeline updates")
    void aReplacingOrPipelineUpsertKeepsEitherFormOfATextId() {
        store("{_id: {$oid: '" + HEX + "'}, stock: 1}");
        Model<Kit> kits = model(Kit.class);
        String other = HEX.replace('1', '2');
        kits.replaceOne(field(Kit::id).eq(HEX), new Kit(HEX, null, null, 2), upsert());
        kits.updateOne(field(Kit::id).eq(other), List.of(json("{$set: {stock: 3}}")), upsert());
        assertStored("{_id: '" + other + "', stock: 3}", "{_id: {$oid: '" + HEX + "'}, stock: 2}");
    }
}
