package dev.urva.integration.hook;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Filters.gt;
import static com.mongodb.client.model.Updates.inc;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.integration.support.Values.contents;
import static dev.urva.integration.support.Values.get;
import static dev.urva.integration.support.Values.with;
import static dev.urva.mongo.Options.allowDiskUse;
import static dev.urva.mongo.Options.castOnly;
import static dev.urva.mongo.Options.enforceSchema;
import static dev.urva.mongo.Options.limit;
import static dev.urva.mongo.Options.onInserted;
import static dev.urva.mongo.Options.passing;
import static dev.urva.mongo.Options.projection;
import static dev.urva.mongo.Options.returnUpdated;
import static dev.urva.mongo.Options.runValidators;
import static dev.urva.mongo.Options.skip;
import static dev.urva.mongo.Options.upsert;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.subdocument;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.urva.error.StrictModeException;
import dev.urva.error.ValidationException;
import dev.urva.hook.Event;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.integration.support.Stocks;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.mongo.Option;
import dev.urva.schema.Schema;
import dev.urva.test.NeedsRealServer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.Document;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What hooks see and set, and the calls that have hooks of their own. The values are those of Mongoose. */
class QueryHooksTest extends DatabaseTest {
    record Kid(Integer n) {}

    record Family(Integer id, List<Kid> kids) {}

    static class MutableFamily {
        Integer id;
        List<Kid> kids;
    }

    private final List<Object> heard = new ArrayList<>();

    private Model<Object> stocks(Kind kind, Shape shape) {
        store(
                "{_id: 1, n: 1, region: 'a', __v: 0}",
                "{_id: 2, n: 2, region: 'b', __v: 0}",
                "{_id: 3, n: 3, region: 'c', __v: 0}");
        return model(kind, shape);
    }

    @ParameterizedTest
    @EnumSource
    void aHookSetsOptionsUnlessTheCallerOptsOut(Kind kind) {
        Model<Object> stocks = stocks(kind, Stocks.SHAPE.pre(Event.FIND, query -> {
            heard.add(query.options());
            if (query.passed("all") == null) {
                query.where(gt("n", 1)).with(limit(1)).sort().put("n", new BsonInt32(-1));
            }
        }));
        assertThat(stocks.find(empty()).map(each -> get(each, "_id"))).containsExactly(3);
        assertThat(stocks.find(empty(), passing("all", true), skip(1)).map(each -> get(each, "_id")))
                .containsExactly(2, 3);
        assertThat(heard).containsExactly(Map.of(), Map.of("skip", 1));
    }

    @Test
    void aHookChangesItsOwnCopyOfTheProjection() {
        BsonDocument asked = json("{n: 1, region: 1}");
        Model<Object> stocks = stocks(
                Kind.DOC,
                Stocks.SHAPE.pre(Event.FIND_ONE, query -> query.projection().remove("region")));
        assertThat(contents(first(stocks, projection(asked)))).containsOnlyKeys("_id", "n", "__v");
        assertThat(asked).hasSize(2);
    }

    @ParameterizedTest
    @EnumSource
    void aHookChangesAPipelineAReplacementAndTheOptionsOfAWrite(Kind kind) {
        Model<Object> stocks = stocks(
                kind,
                Stocks.SHAPE
                        .pre(Event.AGGREGATE, query -> query.pipeline().add(json("{$limit: 1}")))
                        .pre(Event.UPDATE_ONE, query -> query.with(upsert(), runValidators())));
        assertThat(stocks.aggregate(List.of(json("{$sort: {n: -1}}")), Document.class)
                        .map(each -> each.get("_id")))
                .containsExactly(3);
        stocks.updateOne(eq(4), set("n", 4));
        assertThatThrownBy(() -> stocks.updateOne(eq(4), set("n", -1))).isInstanceOf(ValidationException.class);

        Model<Object> families = model(
                kind,
                family().pre(
                                Event.REPLACE_ONE,
                                query -> query.replaceWith(
                                        with(query.replacement(), "kids", List.of(Map.of("n", 11))))));
        families.replaceOne(eq(1), families.newDocument(Map.of("_id", 1)));
        assertThat(stored().get(0).get("kids")).isEqualTo(List.of(new Document("n", 11)));
        assertThat(stored().get(3).get("n")).isEqualTo(4);
    }

    @ParameterizedTest
    @EnumSource
    void anOptionThatTheOperationCannotObeyStopsIt(Kind kind) {
        Model<Object> stocks = stocks(
                kind,
                Stocks.SHAPE
                        .pre(Event.DELETE_MANY, query -> query.with(limit(1)))
                        .pre(Event.COUNT, query -> heard.add(query.sort())));
        assertThatThrownBy(() -> stocks.deleteMany(empty()))
                .hasMessage("A hook of deleteMany cannot set skip or limit");
        assertThat(stocks.count(empty())).isEqualTo(3);
    }

    private Shape family() {
        Schema kid = embedded()
                .path("n", int32())
                .pre(Event.DELETE, each -> heard.add("pre child"))
                .post(Event.DELETE, each -> heard.add("post child"))
                .build();
        return Shape.of(Family.class, MutableFamily.class, () -> numbered().path("kids", array(subdocument(kid))))
                .forTyped(schema -> schema.pre(Event.DELETE, Kid.class, each -> noting("pre child", each))
                        .post(Event.DELETE, Kid.class, each -> heard.add("post child")));
    }

    private <V> V noting(String event, V value) {
        heard.add(event);
        return value;
    }

    @ParameterizedTest
    @EnumSource
    void deletingADocumentRunsItsHooksAndThoseOfItsChildren(Kind kind) {
        Model<Object> families = model(
                kind,
                family().pre(Event.DELETE, each -> noting("pre doc", each))
                        .post(Event.DELETE, each -> heard.add("post doc"))
                        .pre(Event.DELETE_ONE, query -> heard.add("pre query"))
                        .post(Event.DELETE_ONE, query -> heard.add("post query")));
        store("{_id: 1, kids: [{n: 1}]}", "{_id: 2}");
        Object family = first(families);
        assertThat(families.delete(family).getDeletedCount()).isOne();
        assertThat(heard).containsExactly("pre doc", "pre child", "pre query", "post query", "post child", "post doc");
        assertThat(families.delete(family).getDeletedCount()).isZero();
        assertThatThrownBy(() -> families.delete(families.newDocument(Map.of())))
                .hasMessageContaining("needs its _id");
        assertStored("{_id: 2}");
    }

    @ParameterizedTest
    @EnumSource
    void aPluginReachesEveryModelAndKeepsItsRules(Kind kind) {
        Odm plugged = odmBuilder()
                .plugin(
                        schema -> schema.pre(Event.COUNT, query -> query.where(eq("region", "a"))),
                        schema -> schema.pre(Event.COUNT, query -> query.where(eq("region", "a"))))
                .build();
        assertThat(stocks(kind, Stocks.SHAPE).estimatedCount()).isEqualTo(3);
        Model<Object> stocks = Stocks.model(plugged, kind);
        assertThat(stocks.count(empty())).isOne();
        assertThat(stocks.estimatedCount()).isOne();
        assertThatThrownBy(() -> stocks.create(Map.of("_id", 9, "n", -1))).isInstanceOf(ValidationException.class);
    }

    @ParameterizedTest
    @EnumSource
    void aFilterOnAnUnknownPathIsRefused(Kind kind) {
        Model<Object> stocks = stocks(kind, Stocks.SHAPE);
        for (String filter : List.of("{x: null}", "{$or: [{n: 1}, {x: 1}]}", "{$expr: {$eq: ['$x', null]}}")) {
            assertThatThrownBy(() -> stocks.deleteMany(json(filter)))
                    .isInstanceOf(StrictModeException.class)
                    .hasMessageContaining("`x`");
        }
        assertThat(stocks.count(gt("n", "1"))).isEqualTo(2);
    }

    @ParameterizedTest
    @EnumSource
    @NeedsRealServer("its options and transactions")
    void allowDiskUseReachesTheServer(Kind kind) {
        Model<Object> stocks = stocks(kind, Stocks.SHAPE);
        assertThat(commandsOf(() -> {
                    assertThat(stocks.find(empty(), allowDiskUse(true))).hasSize(3);
                    assertThat(stocks.aggregate(List.of(), Document.class, allowDiskUse(false)))
                            .hasSize(3);
                }))
                .map(command -> command.getBoolean("allowDiskUse").getValue())
                .containsExactly(true, false);
    }

    @ParameterizedTest
    @EnumSource
    @NeedsRealServer("its options and transactions")
    void anUpsertTellsWhetherItInserted(Kind kind) {
        Model<Object> stocks = model(kind, Stocks.SHAPE);
        int id = 0;
        for (Option.Checking level : List.of(castOnly(), enforceSchema())) {
            for (Option.FindAndUpdate image : List.of(returnUpdated(), upsert())) {
                id++;
                for (int n = 1; n <= 2; n++) {
                    String call = id + "." + n;
                    stocks.findOneAndUpdate(
                            eq(id), inc("n", 1), upsert(), level, image, onInserted(() -> heard.add(call)));
                }
            }
        }
        assertThat(heard).containsExactly("1.1", "2.1", "3.1", "4.1");
        assertThat(stored()).map(each -> each.get("n")).containsExactly(2, 2, 2, 2);
    }

    @ParameterizedTest
    @EnumSource
    @NeedsRealServer("its options and transactions")
    void anUpsertThatIsOvertakenHasNotInserted(Kind kind) {
        Model<Object> stocks = model(kind, Stocks.SHAPE);
        AtomicInteger tries = new AtomicInteger();
        beforeCommand = name -> {
            if (name.equals("findAndModify") && tries.incrementAndGet() == 2) {
                store("{_id: 1, n: 5}");
            }
        };
        assertThat(get(
                        stocks.findOneAndUpdate(
                                        eq(1),
                                        inc("n", 1),
                                        upsert(),
                                        returnUpdated(),
                                        onInserted(() -> heard.add("inserted")))
                                .orElseThrow(),
                        "n"))
                .isEqualTo(6);
        assertThat(heard).isEmpty();
    }

    @ParameterizedTest
    @EnumSource
    void aHookCannotLowerTheLevelOfChecking(Kind kind) {
        Model<Object> stocks = stocks(kind, Stocks.SHAPE.pre(Event.UPDATE_ONE, query -> query.with(castOnly())));
        assertThatThrownBy(() -> stocks.updateOne(eq(1), set("n", -1), runValidators()))
                .isInstanceOf(ValidationException.class);
    }

    @ParameterizedTest
    @EnumSource
    @NeedsRealServer("$$CURRENT")
    void aConstantIsCastBesideAnExpressionOfAKnownType(Kind kind) {
        Model<Object> stocks = stocks(kind, Stocks.SHAPE);
        for (String other : List.of("'$$ROOT.n'", "'$$CURRENT.n'", "{$add: ['$n', 1]}", "{$ifNull: ['$n', 0]}")) {
            assertThat(stocks.count(json("{$expr: {$eq: [" + other + ", '2']}}")))
                    .as(other)
                    .isOne();
        }
    }
}
