package dev.urva.integration.read;

import static com.mongodb.client.model.Aggregates.match;
import static com.mongodb.client.model.Filters.and;
import static com.mongodb.client.model.Filters.elemMatch;
import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Filters.exists;
import static com.mongodb.client.model.Filters.ne;
import static com.mongodb.client.model.Filters.not;
import static com.mongodb.client.model.Sorts.ascending;
import static com.mongodb.client.model.Sorts.descending;
import static com.mongodb.client.model.Sorts.orderBy;
import static com.mongodb.client.model.Updates.combine;
import static com.mongodb.client.model.Updates.pull;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.mongo.Fields.asStored;
import static dev.urva.mongo.Fields.field;
import static dev.urva.mongo.Options.arrayFilters;
import static dev.urva.mongo.Options.projection;
import static dev.urva.mongo.Options.select;
import static dev.urva.mongo.Options.sort;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.map;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.client.model.Aggregates;
import com.mongodb.client.model.DeleteManyModel;
import com.mongodb.client.model.Indexes;
import dev.urva.document.Doc;
import dev.urva.error.StrictModeException;
import dev.urva.hook.Event;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.mongo.Model;
import dev.urva.mongo.Page;
import dev.urva.schema.Index;
import dev.urva.schema.Strict;
import dev.urva.test.NeedsRealServer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.bson.BsonDocument;
import org.bson.Document;
import org.bson.codecs.pojo.annotations.BsonProperty;
import org.bson.conversions.Bson;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@NeedsRealServer("its operators and indexes")
class UnknownPathsTest extends DatabaseTest {
    record Line(String sku, Integer qty) {}

    record Order(Integer id, String name, List<Line> lines, Map<String, String> notes) {}

    static class MutableOrder {
        Integer id;
        String name;
        List<Line> lines;
        Map<String, String> notes;
    }

    record Other(Integer id, String name) {}

    static final Shape ORDER = Shape.of(
            Order.class,
            MutableOrder.class,
            () -> numbered()
                    .path("name", string())
                    .path(
                            "lines",
                            array(subdocument(embedded()
                                    .path("sku", string())
                                    .path("qty", int32())
                                    .build())))
                    .path("notes", map(string())));

    private static final String[] STORED = {
        "{_id: 1, name: 'tea', lines: [{sku: 'a', qty: 1, lot: 7}], old: 2, older: 1}",
        "{_id: 2, name: 'ale', old: 2, older: 0}"
    };

    @BeforeEach
    void fill() {
        store(STORED);
    }

    private void assertRefused(String nearest, ThrowingCallable... calls) {
        for (int i = 0; i < calls.length; i++) {
            assertThatThrownBy(calls[i], "call %d", i)
                    .isInstanceOf(StrictModeException.class)
                    .hasMessageContaining(nearest);
        }
        assertStored(STORED);
    }

    @ParameterizedTest
    @EnumSource
    void everyRouteRefusesAMisspeltFilter(Kind kind) {
        Model<Object> orders = model(kind, ORDER);
        Stream.of(
                        "{nmae: {$ne: 'tea'}}",
                        "{$nor: [{$and: [{nmae: 1}]}]}",
                        "{$expr: {$ne: ['$nmae', 1]}}",
                        "{'name.first': null}")
                .map(DatabaseTest::json)
                .forEach(filter -> assertRefused(
                        "the nearest is `name`",
                        () -> orders.deleteMany(filter),
                        () -> orders.findOneAndDelete(filter),
                        () -> orders.updateMany(filter, set("name", "x")),
                        () -> orders.count(filter),
                        () -> orders.find(filter),
                        () -> orders.page(filter, 1, null),
                        () -> orders.aggregate(List.of(match(filter)), Document.class),
                        () -> orders.aggregate(List.of(Aggregates.limit(5), match(filter)), Document.class)));
        assertThatThrownBy(() -> orders.bulkWrite(List.of(new DeleteManyModel<>(ne("nmae", "tea")))))
                .hasStackTraceContaining("`nmae`");
        Model<Object> hooked = ORDER.pre(Event.DELETE_MANY, query -> query.where(ne("nmae", "tea")))
                .model(odmBuilder().build(), kind, "Thing");
        assertRefused("asStored", () -> hooked.deleteMany(empty()));
    }

    @ParameterizedTest
    @EnumSource
    void soAreThePathsInsideAnArrayOrAnObject(Kind kind) {
        Model<Object> orders = model(kind, ORDER);
        assertRefused(
                "the nearest is `lines.",
                () -> orders.deleteMany(not(elemMatch("lines", eq("qyt", 1)))),
                () -> orders.deleteMany(json("{lines: {$ne: {sku: 'a', qyt: 1}}}")),
                () -> orders.updateMany(empty(), pull("lines", ne("qyt", 1))),
                () -> orders.updateMany(eq(1), set("lines.$[e].qty", 0), arrayFilters(ne("e.qyt", 1))),
                () -> orders.updateMany(empty(), json("{$push: {lines: {$each: [], $sort: {qyt: 1}}}}")));
    }

    @ParameterizedTest
    @EnumSource
    void soAreSortsAndOtherNames(Kind kind) {
        Model<Object> orders = model(kind, ORDER);
        assertRefused(
                "the nearest is `name`",
                () -> orders.find(empty(), sort(ascending("nmae"))),
                () -> orders.page(empty(), 1, null, sort(ascending("nmae"))),
                () -> orders.findOneAndDelete(empty(), sort(ascending("nmae"))),
                () -> orders.findOneAndUpdate(empty(), set("name", "x"), sort(ascending("nmae"))),
                () -> orders.aggregate(List.of(Aggregates.sort(ascending("nmae"))), Document.class),
                () -> orders.distinct("nmae", String.class, empty()),
                () -> orders.find(empty(), select("nmae")),
                () -> orders.updateMany(empty(), json("{$rename: {name: 'nmae'}}")));
        if (kind == Kind.DOC) {
            assertRefused("`nmae`", () -> orders.find(empty(), projection(json("{nmae: 0}"))));
        }
    }

    @ParameterizedTest
    @EnumSource
    void anIndexOrShardKeyIsRefusedWithItsModel(Kind kind) {
        for (Index index : List.of(
                Index.on(Indexes.ascending("nmae")),
                Index.on(Indexes.text("nmae")),
                Index.on(Indexes.ascending("nmae.$**")),
                Index.on(Indexes.ascending("name")).partial(exists("nmae")))) {
            assertRefused("`name`", () -> model(kind, ORDER.options(each -> each.index(index))));
        }
        assertRefused("`name`", () -> model(kind, ORDER.options(each -> each.shardKey("nmae"))));
    }

    @ParameterizedTest
    @EnumSource
    void asStoredReachesAnUnmappedField(Kind kind) {
        Bson order = orderBy(asStored(ascending("old")), asStored(ascending("older")), descending("name"));
        Model<Object> orders = model(
                kind,
                ORDER.options(each ->
                        each.index(Index.on(order).partial(and(asStored(exists("old")), eq("name", "tea"))))));
        orders.init();
        assertThat(things.listIndexes().into(new ArrayList<>()).get(1))
                .containsEntry("name", "old_1_older_1_name_-1")
                .containsEntry(
                        "partialFilterExpression", Document.parse("{$and: [{old: {$exists: true}}, {name: 'tea'}]}"));
        assertThat(orders.count(and(asStored(exists("old")), eq("notes.any", null))))
                .isEqualTo(2);
        assertThat(commandsOf(() -> orders.findOne(empty(), sort(order)))
                        .get(0)
                        .getDocument("sort")
                        .keySet())
                .containsExactly("old", "older", "name");
        Page<Object> first = orders.page(empty(), 1, null, sort(order));
        assertThat(orders.page(empty(), 1, first.next().orElseThrow(), sort(order))
                        .items())
                .hasSize(1);
        assertThat(orders.aggregate(List.of(match(asStored(exists("old"))), Aggregates.sort(order)), Document.class)
                        .map(each -> each.get("_id")))
                .containsExactly(2, 1);
    }

    @ParameterizedTest
    @EnumSource
    void aFieldOfAnotherClassIsRefused(Kind kind) {
        Model<Object> orders = model(kind, ORDER);
        assertRefused(
                "is a field of Other",
                () -> orders.deleteMany(field(Other::name).eq(null)),
                () -> orders.deleteMany(and(empty(), field(Other::name).exists())),
                () -> orders.deleteMany(
                        new Document("$or", List.of(field(Other::name).ne("x")))),
                () -> orders.updateMany(
                        empty(), combine(set("notes.a", "b"), field(Other::name).unset())),
                () -> orders.find(empty(), sort(field(Other::name).ascending())),
                () -> orders.aggregate(List.of(match(field(Other::name).eq("tea"))), Document.class));
        assertThat(orders.count(elemMatch("lines", field(Line::qty).gt(0)))).isEqualTo(1);
    }

    @Test
    void aLoadedValueMayHaveUnmappedFields() {
        Model<Object> orders = model(Kind.DOC, ORDER.pre(Event.UPDATE_ONE, query -> {}));
        Object line = ((Doc) orders.findById(1).orElseThrow()).get("lines.0");
        assertThat(orders.updateOne(eq("lines", line), pull("lines", line)).getModifiedCount())
                .isEqualTo(1);
    }

    @Test
    void aSchemaThatKeepsUnknownPathsIsOpen() {
        assertThat(model(numbered().strict(Strict.KEEP))
                        .find(eq("old", 2), sort(ascending("older")))
                        .map(Doc::id))
                .containsExactly(2, 1);
    }

    @ParameterizedTest
    @EnumSource
    void aStageReadsOnlyKnownPaths(Kind kind) {
        Model<Object> orders = model(kind, ORDER);
        Map.of(
                        "{$set: {name: {$toUpper: '$nmae'}}}", "`name`",
                        "{$project: {nmae: 1}}", "`name`",
                        "{$replaceWith: {name: '$$ROOT.nmae'}}", "`name`",
                        "{$set: {lines: {$map: {input: '$lines', in: {sku: '$$this.skku'}}}}}", "`lines.sku`")
                .forEach((stage, nearest) -> assertRefused(
                        nearest,
                        () -> orders.updateMany(empty(), List.of(json(stage))),
                        () -> orders.aggregate(List.of(json(stage)), Document.class)));
        for (String stage : List.of(
                "{$group: {_id: '$nmae'}}",
                "{$unwind: '$nmae'}",
                "{$lookup: {from: 'none', localField: 'nmae', foreignField: 'any', as: 'x'}}",
                "{$lookup: {from: 'things', localField: 'name', foreignField: 'nmae', as: 'x'}}")) {
            assertRefused("`name`", () -> orders.aggregate(List.of(json(stage)), Document.class));
            assertThat(orders.aggregate(List.of(asStored(json(stage))), Document.class))
                    .hasSizeLessThan(3);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aStageReadsWhatIsAsStoredOrWasSetEarlier(Kind kind) {
        Model<Object> orders = model(kind, ORDER);
        Bson copy = asStored(json("{$set: {text: {$toString: '$older'}}}"));
        assertThat(orders.aggregate(List.of(copy, json("{$group: {_id: {$toInt: '$text'}}}")), Document.class)
                        .map(each -> each.get("_id")))
                .containsExactlyInAnyOrder(0, 1);
        orders.updateMany(empty(), List.of(copy, json("{$set: {name: '$text'}}"), json("{$unset: ['text', 'older']}")));
        assertThat(stored()).extracting(each -> each.get("name")).containsExactly("1", "0");
    }

    record Part(@BsonProperty("sku") String code, Integer qty) {}

    record Kit(Integer id, String name, List<Part> lines) {}

    private static List<BsonDocument> pipelineOf(String... stages) {
        return Stream.of(stages).map(DatabaseTest::json).toList();
    }

    @Test
    void aPathInsideACopyIsHeldToTheOriginal() {
        Model<Kit> kits = model(Kit.class);
        String first = "{$set: {f: {$first: '$lines'}}}";
        String filtered = "{$set: {lines: {$filter: {input: '$lines', cond: true}}}}";
        assertRefused(
                "write `f.sku`",
                () -> kits.updateOne(eq(1), pipelineOf(first, "{$set: {name: '$f.code'}}", "{$unset: 'f'}")));
        assertRefused(
                "write `lines.sku`",
                () -> kits.aggregate(pipelineOf(filtered, "{$project: {codes: '$lines.code'}}"), Document.class));
        assertRefused(
                "the nearest is `lines.qty`",
                () -> kits.updateOne(eq(1), pipelineOf(filtered, "{$set: {name: {$toString: {$sum: '$lines.qyt'}}}}")));
        kits.updateOne(
                eq(1),
                pipelineOf(filtered, "{$set: {f: {$first: '$lines.code'}}}", "{$set: {name: '$f'}}", "{$unset: 'f'}"));
        assertThat(kits.aggregate(
                        pipelineOf(
                                "{$match: {_id: 1}}",
                                first,
                                "{$set: {'f.extra': 2}}",
                                "{$project: {_id: 0, name: 1, n: {$add: ['$f.qty', '$f.extra']}}}"),
                        Document.class))
                .containsExactly(Document.parse("{name: 'a', n: 3}"));
    }
}
