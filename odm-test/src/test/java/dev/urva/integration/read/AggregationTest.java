package dev.urva.integration.read;

import static com.mongodb.client.model.Filters.empty;
import static dev.urva.mongo.Options.projection;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.map;
import static dev.urva.schema.Types.self;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.mongodb.client.model.Indexes;
import dev.urva.document.Doc;
import dev.urva.hook.Event;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Stocks;
import dev.urva.mongo.Model;
import dev.urva.schema.Schema;
import dev.urva.test.NeedsRealServer;
import java.util.List;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

@NeedsRealServer("its stages")
class AggregationTest extends DatabaseTest {
    record Login(String name, String pin) {}

    private Model<Doc> users() {
        Schema key = embedded()
                .path("label", string())
                .path("secret", string().select(false))
                .build();
        Schema note = embedded()
                .path("by", string().select(false))
                .path("text", string())
                .path("replies", array(self()))
                .build();
        store("""
                {_id: 1, name: 'Ada', boss: 1, pin: 'HIDDEN pin', keys: [{label: 'k', secret: 'HIDDEN key'}],
                 byHost: {h: {label: 'm', secret: 'HIDDEN entry'}}, code: 'HIDDEN former',
                 note: {by: 'HIDDEN', replies: [{replies: [{by: 'HIDDEN', text: 'deep'}]}]}}""");
        return model(numbered()
                .path("name", string())
                .path("boss", int32())
                .path("pin", string().select(false))
                .path("token", string().select(false).formerNames("code"))
                .path("keys", array(subdocument(key)))
                .path("byHost", map(subdocument(key)))
                .path("note", subdocument(note)));
    }

    private static List<BsonDocument> stages(String json) {
        return BsonArray.parse("[" + json + "]").stream()
                .map(BsonValue::asDocument)
                .toList();
    }

    private static String results(Model<?> model, String stages) {
        return model.aggregate(stages(stages), BsonDocument.class).toList().toString();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "{$match: {pin: 'HIDDEN pin'}}, {$sort: {pin: 1}}",
                "{$addFields: {a: 1}}, {$match: {pin: 'HIDDEN pin'}}",
                "{$addFields: {length: {$strLenCP: '$pin'}}}",
                "{$project: {all: '$$ROOT'}}",
                "{$project: {keys: 1, byHost: 1, note: 1}}",
                "{$unwind: '$keys'}, {$group: {_id: '$name', all: {$push: '$$ROOT'}}}",
                "{$facet: {all: [{$limit: 1}], some: [{$match: {pin: 'HIDDEN pin'}}]}}",
                "{$lookup: {from: 'things', localField: 'boss', foreignField: '_id', as: 'b'}}, {$unwind: '$b'}, {$replaceWith: '$b'}",
                "{$lookup: {from: 'things', pipeline: [{$match: {pin: 'HIDDEN pin'}}], as: 'b'}}",
                "{$graphLookup: {from: 'things', startWith: '$boss', connectFromField: 'boss', connectToField: '_id', as: 'b'}}",
                "{$unionWith: 'things'}",
                "{$replaceWith: {$mergeObjects: ['$$ROOT', {has: {$gt: ['$pin', null]}}]}}",
                "{$group: {_id: '$name', r: {$first: '$$ROOT'}, n: {$sum: {$strLenCP: '$pin'}}}}",
                "{$set: {c: '$keys'}}, {$match: {'keys.secret': {$exists: true}}}",
                "{$set: {c: {$getField: 'keys'}}}, {$match: {'keys.secret': {$exists: true}}}",
                "{$set: {me: '$$ROOT'}}, {$sort: {pin: 1, 'byHost.h.secret': 1}}",
                "{$set: {keys: {$filter: {input: '$keys', cond: {$eq: ['$$this.secret', 'HIDDEN key']}}}}}",
                "{$lookup: {from: 'none', let: {me: '$$ROOT'}, pipeline: [], as: 'b'}}, {$match: {pin: 'HIDDEN pin'}}",
                "{$lookup: {from: 'things', let: {me: '$$ROOT'}, pipeline: [{$set: {c: '$$me'}}], as: 'b'}}, {$sort: {pin: 1}}",
                "{$lookup: {from: 'things', pipeline: [{$set: {me: '$$ROOT'}}], as: 'b'}}, {$match: {'b.pin': 'HIDDEN pin'}}",
                "{$lookup: {from: 'things', pipeline: [], as: 'b'}}, {$set: {b: {$first: '$b'}}}, {$match: {'b.pin': 'HIDDEN pin'}}",
                "{$match: {name: 'none'}}, {$unionWith: 'things'}, {$match: {pin: 'HIDDEN pin'}}",
                "{$unionWith: {coll: 'things', pipeline: [{$project: {all: '$$ROOT'}}]}}"
            })
    void hiddenPathsAreLeftOut(String stages) {
        assertThat(results(users(), stages)).doesNotContain("HIDDEN").contains("\"k\"", "\"m\"", "deep");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{$project: {pin: 1, keys: 1}}",
                "{$addFields: {copy: '$pin'}}",
                "{$group: {_id: '$pin'}}",
                "{$project: {copy: '$pin', all: '$$ROOT'}}",
                "{$lookup: {from: 'things', pipeline: [], as: 'b'}}, {$project: {pins: {$map: {input: '$b', in: '$$this.pin'}}}}",
                "{$facet: {pins: [{$project: {pin: 1}}], all: []}}",
                "{$lookup: {from: 'things', localField: 'boss', foreignField: '_id', as: 'b'}}, {$project: {'b.pin': 1}}"
            })
    void aStageThatNamesOneGetsIt(String stages) {
        assertThat(results(users(), stages)).containsOnlyOnce("HIDDEN").contains("HIDDEN pin");
    }

    @Test
    void whatCannotBeLeftOutIsRefused() {
        Model<Doc> users = users();
        assertThatIllegalArgumentException()
                .isThrownBy(() ->
                        results(users, "{$set: {c: {$filter: {input: '$keys', cond: {$gt: ['$$this.secret', '']}}}}}"))
                .withMessageContaining("`keys.secret` is select(false)");
        Model<Doc> others = odm.model("Other", numbered().build());
        assertThatIllegalArgumentException()
                .isThrownBy(() -> results(others, "{$unionWith: 'things'}, {$match: {pin: 'HIDDEN pin'}}"))
                .withMessageContaining("$project it in the pipeline of the $unionWith");
        assertThat(
                        results(
                                others,
                                "{$unionWith: {coll: 'things', pipeline: [{$project: {pin: 1}}]}}, {$match: {pin: 'HIDDEN pin'}}"))
                .containsOnlyOnce("HIDDEN");
    }

    @Test
    void recordsAndProjectionsSeeNoMore() {
        Model<Doc> users = users();
        assertThat(users.aggregate(List.of(), Login.class)).containsExactly(new Login("Ada", null));
        Doc found = first(
                users,
                projection(json("{all: '$$ROOT', copy: '$keys', count: {$size: '$keys'}, n: {$strLenCP: '$pin'}}")));
        assertThat(found.toJson()).doesNotContain("HIDDEN").contains("Ada", "deep");
    }

    @Test
    void theLeadingStagesStayFirst() {
        Model<Doc> users = users();
        List<BsonDocument> sent = commandsOf(
                () -> results(users, "{$match: {name: 'Ada'}}, {$sort: {name: 1}}, {$limit: 1}, {$count: 'n'}"));
        assertThat(sent.get(sent.size() - 1).getArray("pipeline").subList(0, 3))
                .isEqualTo(stages("{$match: {name: 'Ada'}}, {$sort: {name: 1}}, {$limit: 1}"));
    }

    @ParameterizedTest
    @EnumSource
    void noModelsCollectionIsWritten(Kind kind) {
        store("{_id: 1, n: 1}");
        Model<Object> stocks = Stocks.model(odm, kind);
        Model<Doc> others = odm.model(
                "Other",
                numbered()
                        .pre(Event.AGGREGATE, query -> query.pipeline().add(json("{$merge: 'things'}")))
                        .build());
        String full = "{db: '" + odm.database().getName() + "', coll: 'things'}";
        for (String last : List.of(
                "$out: 'things'",
                "$out: " + full,
                "$merge: 'others'",
                "$merge: {into: 'things'}",
                "$merge: {into: " + full + "}")) {
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> results(stocks, "{$set: {n: -1}}, {" + last + "}"))
                    .withMessageContaining("past the rules of its model");
        }
        assertThatIllegalArgumentException()
                .isThrownBy(() -> results(others, ""))
                .withMessageContaining("`things`");
        assertStored("{_id: 1, n: 1}");

        results(stocks, "{$out: 'report'}");
        assertThat(odm.database().getCollection("report").countDocuments(empty()))
                .isEqualTo(1);
    }

    @Test
    void aTextSearchSortsByScoreBesideAHiddenPath() {
        Model<Doc> users = users();
        things.createIndex(Indexes.text("name"));
        assertThat(
                        results(
                                users,
                                "{$match: {$text: {$search: 'Ada'}}}, {$sort: {score: {$meta: 'textScore'}}}, {$addFields: {score: {$meta: 'textScore'}}}"))
                .contains("Ada", "score")
                .doesNotContain("HIDDEN");
    }
}
