package dev.urva.integration.update;

import static com.mongodb.client.model.Filters.all;
import static com.mongodb.client.model.Filters.and;
import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Filters.in;
import static com.mongodb.client.model.Updates.addEachToSet;
import static com.mongodb.client.model.Updates.addToSet;
import static com.mongodb.client.model.Updates.inc;
import static com.mongodb.client.model.Updates.push;
import static com.mongodb.client.model.Updates.set;
import static com.mongodb.client.model.Updates.setOnInsert;
import static dev.urva.mongo.Options.arrayFilters;
import static dev.urva.mongo.Options.castOnly;
import static dev.urva.mongo.Options.enforceSchema;
import static dev.urva.mongo.Options.unordered;
import static dev.urva.mongo.Options.upsert;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.map;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static dev.urva.test.ValidationAssertions.assertInvalid;
import static org.assertj.core.api.Assertions.assertThat;

import com.mongodb.client.model.UpdateManyModel;
import com.mongodb.client.model.UpdateOneModel;
import com.mongodb.client.model.UpdateOptions;
import com.mongodb.client.model.WriteModel;
import dev.urva.annotation.DefaultValue;
import dev.urva.annotation.FormerNames;
import dev.urva.annotation.Version;
import dev.urva.document.Doc;
import dev.urva.hook.Event;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.mongo.Model;
import dev.urva.mongo.Option;
import dev.urva.schema.Schema;
import dev.urva.test.NeedsRealServer;
import jakarta.validation.constraints.Max;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.Document;
import org.bson.conversions.Bson;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** An update does to a stored document what it would do to the value that a load shows. */
class LoadedValuesTest extends DatabaseTest {
    record Spot(String row, String seat, @DefaultValue("1") Integer qty) {}

    record Prefs(String theme, Integer size) {}

    record Account(
            int id,
            String tenant,
            String code,
            Integer count,
            @DefaultValue("100") @Max(200) Integer credit,
            @DefaultValue("reader") List<String> roles,
            List<String> tags,
            List<List<Integer>> grid,
            List<Spot> spots,
            Spot spot,
            Map<String, Integer> scores) {}

    static class MutableSpot {
        String row;
        String seat;
        Integer qty = 1;
    }

    static class MutableAccount {
        int id;
        String tenant;
        String code;
        Integer count;

        @Max(200)
        Integer credit = 100;

        List<String> roles = new ArrayList<>(List.of("reader"));
        List<String> tags;
        List<List<Integer>> grid;
        List<MutableSpot> spots;
        MutableSpot spot;
        Map<String, Integer> scores;
    }

    static class Profile {
        int id;
        int rank;
        String nick = "none";
        Prefs prefs = new Prefs("dark", 3);
    }

    record Renamed(
            int id,
            @FormerNames("n") Integer count,
            @FormerNames("p") Prefs prefs) {}

    record Versioned(int id, String name, @Version Long version) {}

    record Member(String iso, List<String> roles, int qty, Integer total, int size) {
        Member {
            if (iso.length() != 2) {
                throw new IllegalArgumentException("no country");
            }
            roles = roles == null ? List.of("reader") : roles;
            total = total == null ? qty * 10 : total;
            size = size == 0 ? 20 : size;
        }
    }

    record Club(int id, Member head, List<Member> members) {}

    record Seat(String row, int number) {}

    record Hall(int id, int hits, Seat seat, Spot spot, List<Seat> seats) {}

    private static final Shape ACCOUNT = Shape.of(Account.class, MutableAccount.class, () -> {
        Schema spot = embedded()
                .path("row", string())
                .path("seat", string())
                .path("qty", int32().defaultValue(1))
                .build();
        return numbered()
                .withoutVersionKey()
                .path("tenant", string())
                .path("code", string())
                .path("count", int32())
                .path("credit", int32().max(200).defaultValue(100))
                .path("roles", array(string()).defaultValue(List.of("reader")))
                .path("tags", array(string()).noDefault())
                .path("grid", array(array(int32())).noDefault())
                .path("spots", array(subdocument(spot)).noDefault())
                .path("spot", subdocument(spot))
                .path("scores", map(int32()));
    });

    /** Runs an update by each route on two documents with the same fields, and compares what is then stored. */
    private void assertUpdates(Model<?> model, Option.Checking level, String before, String update, String after) {
        List<BiConsumer<Bson, Bson>> routes = new ArrayList<>(List.of(
                (one, change) -> model.updateOne(one, change, level),
                (one, change) -> model.updateMany(and(in("_id", 1, 2), one), change, level),
                (one, change) -> model.findOneAndUpdate(one, change, level),
                (one, change) -> model.bulkWrite(
                        List.of(new UpdateOneModel<>(one, change), new UpdateOneModel<>(eq(9), change)), level),
                (one, change) -> model.bulkWrite(
                        List.of(new UpdateOneModel<>(one, change), new UpdateManyModel<>(eq(9), change)),
                        level,
                        unordered())));
        if (client.getClusterDescription().getServerDescriptions().get(0).isReplicaSetMember()) {
            routes.add((one, change) -> odm.transaction(() -> model.updateOne(one, change, level)));
        }
        for (int route = 0; route <= routes.size(); route++) {
            things.deleteMany(empty());
            store("{_id: 1, " + before + "}", "{_id: 2, " + before + "}");
            if (route == routes.size()) {
                assertThat(model.updateMany(empty(), json(update), level).getMatchedCount())
                        .isEqualTo(2);
            } else {
                routes.get(route).accept(eq(1), json(update));
            }
            assertThat(stored())
                    .as("%s on {%s} by route %d", update, before, route)
                    .containsExactly(
                            Document.parse("{_id: 1, " + after + "}"),
                            Document.parse("{_id: 2, " + (route == routes.size() ? after : before) + "}"));
        }
    }

    @ParameterizedTest
    @EnumSource
    void operatorsStartFromADefault(Kind kind) {
        Model<Object> accounts = model(kind, ACCOUNT);
        Stream.of(
                        List.of("", "{$inc: {credit: 10}}", "credit: 110"),
                        List.of("", "{$mul: {credit: 2}}", "credit: 200"),
                        List.of("", "{$min: {credit: 150}}", ""),
                        List.of("", "{$max: {credit: 50}, $inc: {count: 1}}", "count: 1"),
                        List.of("", "{$max: {credit: 150}}", "credit: 150"),
                        List.of("", "{$bit: {credit: {or: 1}}}", "credit: 101"),
                        List.of("", "{$rename: {credit: 'count'}}", "count: 100"),
                        List.of("", "{$push: {roles: 'writer'}}", "roles: ['reader', 'writer']"),
                        List.of("", "{$addToSet: {roles: 'writer'}}", "roles: ['reader', 'writer']"),
                        List.of("", "{$pull: {roles: 'reader'}}", "roles: []"),
                        List.of("", "{$pop: {roles: 1}}", "roles: []"),
                        List.of("", "{$set: {'roles.$[]': 'x'}}", "roles: ['x']"),
                        List.of("", "{$set: {'roles.1': 'x'}}", "roles: ['reader', 'x']"),
                        List.of("spot: {x: 1}", "{$inc: {'spot.qty': 1}}", "spot: {x: 1, qty: 2}"),
                        List.of("spots: [{}, {}]", "{$inc: {'spots.1.qty': 1}}", "spots: [{}, {qty: 2}]"),
                        List.of("spots: [{qty: 5}, {}]", "{$inc: {'spots.$[].qty': 1}}", "spots: [{qty: 6}, {qty: 2}]"))
                .forEach(row -> assertUpdates(accounts, enforceSchema(), row.get(0), row.get(1), row.get(2)));
    }

    @ParameterizedTest
    @EnumSource
    void onlyTheMatchedElementGetsItsDefault(Kind kind) {
        Model<Object> accounts = model(kind, ACCOUNT);
        store("{_id: 1, spots: [{row: 'a'}, {row: 'b'}, {row: 'c'}]}");

        accounts.updateOne(eq("spots.row", "b"), inc("spots.$.qty", 1), enforceSchema());
        accounts.updateOne(eq(1), inc("spots.$[e].qty", 2), arrayFilters(eq("e.row", "c")), enforceSchema());

        assertStored("{_id: 1, spots: [{row: 'a'}, {row: 'b', qty: 2}, {row: 'c', qty: 3}]}");
    }

    @ParameterizedTest
    @EnumSource
    void aRefusedOutcomeOfADefaultWritesNothing(Kind kind) {
        Model<Object> accounts = model(kind, ACCOUNT);
        store("{_id: 1}");

        assertInvalid(() -> accounts.updateOne(eq(1), inc("credit", 101), enforceSchema()))
                .onlyAt("credit");

        assertStored("{_id: 1}");
    }

    @ParameterizedTest
    @EnumSource
    @NeedsRealServer("guards")
    void whatIsStoredTakesOneCommand(Kind kind) {
        Model<Object> accounts = model(kind, ACCOUNT);
        accounts.init();
        store("{_id: 1, credit: 1, roles: [], tags: [], spots: [{row: 'a', seat: '1', qty: 1}]}");

        for (Bson update : List.of(
                inc("credit", 1),
                push("roles", "a"),
                push("tags", "a"),
                set("spot.row", "a"),
                addToSet("spots", json("{row: 'a', seat: '1'}")),
                addToSet("spots", json("{row: 'a', seat: '2'}")))) {
            assertThat(namesOf(() -> accounts.updateOne(eq(1), update, enforceSchema(), upsert())))
                    .as("%s", update)
                    .containsExactly("update");
        }
    }

    @ParameterizedTest
    @EnumSource
    @NeedsRealServer("pipeline updates")
    void aPipelineReadsADefault(Kind kind) {
        Model<Object> accounts = model(kind, ACCOUNT);
        store("{_id: 1}");
        List<Bson> stages = List.of(json("{$set: {count: {$add: ['$credit', 1]}}}"));

        accounts.updateOne(eq(1), stages, enforceSchema());
        assertStored("{_id: 1, count: 101}");

        accounts.updateOne(eq(2), stages, enforceSchema(), upsert());
        assertThat(stored().get(1)).containsEntry("count", 101);
    }

    @ParameterizedTest
    @EnumSource
    void anUpsertStartsFromADefault(Kind kind) {
        Model<Object> accounts = model(kind, ACCOUNT);
        List<WriteModel<Object>> batch = IntStream.range(3, 300)
                .<WriteModel<Object>>mapToObj(
                        id -> new UpdateOneModel<>(eq(id), inc("credit", 10), new UpdateOptions().upsert(true)))
                .toList();

        accounts.updateOne(eq(1), inc("credit", 10), enforceSchema(), upsert());
        accounts.updateOne(and(eq(2), eq("credit", 100)), inc("credit", 10), enforceSchema(), upsert());
        assertThat(namesOf(() -> accounts.bulkWrite(batch, enforceSchema()))).hasSizeLessThan(10);

        assertThat(stored()).hasSize(299).allMatch(each -> each.get("credit").equals(110));
    }

    @Test
    @NeedsRealServer("an upsert's values from $and")
    void anUpsertChangesWhatItsFilterGivesInSeveralForms() {
        Model<Renamed> model = model(Renamed.class);
        Bson prefs = eq("prefs", new Prefs("dark", 3));

        model.updateOne(and(eq(1), eq("count", 5), prefs), json("{$inc: {count: 1, 'prefs.size': 1}}"), upsert());
        model.updateOne(and(eq(2), eq("count", 5)), inc("count", 1), upsert(), castOnly());
        model.updateOne(and(eq(3), eq("count", null), prefs), set("prefs.theme", "light"), upsert());

        assertStored(
                "{_id: 1, count: 6, prefs: {theme: 'dark', size: 4}}",
                "{_id: 2, count: 6}",
                "{_id: 3, prefs: {theme: 'light', size: 3}}");
    }

    @Test
    void operatorsStartFromWhatAConstructorGives() {
        Model<Club> clubs = model(Club.class);
        Stream.of(
                        List.of("", "{$push: {'@.roles': 'w'}}", "roles: ['reader', 'w']"),
                        List.of("roles: null", "{$push: {'@.roles': 'w'}}", "roles: ['reader', 'w']"),
                        List.of("qty: 2", "{$inc: {'@.total': 1, '@.qty': 1}}", "qty: 3, total: 21"),
                        List.of("", "{$inc: {'@.size': 1}}", "size: 21"),
                        List.of("size: 0", "{$inc: {'@.size': 1}}", "size: 21"))
                .forEach(row -> Map.of("head", "head: {iso: 'de', %s}", "members.$[]", "members: [{iso: 'de', %s}]")
                        .forEach((path, form) -> assertUpdates(
                                clubs,
                                enforceSchema(),
                                form.formatted(row.get(0)),
                                row.get(1).replace("@", path),
                                form.formatted(row.get(2)))));

        things.deleteMany(empty());
        store("{_id: 1}");
        for (int id : List.of(1, 3)) {
            clubs.updateOne(
                    eq(id), json("{$set: {'head.iso': 'de', 'head.qty': 2}, $inc: {'head.total': 1}}"), upsert());
            assertThat(clubs.findById(id).orElseThrow().head().total()).isEqualTo(21);
        }
    }

    @ParameterizedTest
    @EnumSource
    @NeedsRealServer("$sortArray")
    void aPushSortsByDefaults(Kind kind) {
        assertUpdates(
                model(kind, ACCOUNT),
                enforceSchema(),
                "spots: [{row: 'a'}]",
                "{$push: {spots: {$each: [{qty: 0}], $sort: {qty: -1}, $slice: 1}}}",
                "spots: [{row: 'a'}]");
        assertUpdates(
                model(kind, ACCOUNT),
                enforceSchema(),
                "spots: [{row: 'a'}]",
                "{$push: {spots: {$each: [{qty: 0}], $sort: {qty: 1}}}}",
                "spots: [{qty: 0}, {row: 'a', qty: 1}]");
    }

    @Test
    @NeedsRealServer("$sortArray")
    void aPushSortsByAPrimitivesZero() {
        assertUpdates(
                model(Hall.class),
                enforceSchema(),
                "seats: [{row: 'a'}]",
                "{$push: {seats: {$each: [{number: -5}], $sort: {number: -1}, $slice: 1}}}",
                "seats: [{row: 'a'}]");
    }

    @Test
    @NeedsRealServer("pipeline updates")
    void aPipelineUpsertMayBeGivenAnObjectAndItsField() {
        Model<Hall> halls = model(Hall.class);
        List<Bson> filters = List.of(
                and(eq("seat", new Seat("a", 0)), eq("seat.row", "a")),
                and(eq("seat.row", "b"), eq("seat", new Seat("b", 1))),
                and(eq("spot", new Spot("a", "1", 1)), eq("spot.row", "a")),
                and(eq("spot.seat", "2"), eq("spot.row", "b")));

        // The order of the fields in the server's seed differs from one call to the next.
        for (int id = 0; id < 40; id++) {
            Bson filter = and(eq(id), filters.get(id % filters.size()));
            halls.updateOne(filter, List.of(json("{$set: {hits: {$add: ['$hits', 1]}}}")), upsert());
            assertThat(halls.find(filter).map(Hall::hits)).as("%s", filter).containsExactly(1);
        }
    }

    @ParameterizedTest
    @EnumSource
    @NeedsRealServer("an upsert's values from $and")
    void anUpsertByAnElementInsertsAList(Kind kind) {
        Model<Object> accounts = model(kind, ACCOUNT);

        accounts.updateOne(and(eq(1), all("tags", "x")), inc("count", 1), upsert());
        accounts.updateOne(and(eq(2), eq("tags", "x")), List.of(set("count", 1)), upsert());
        accounts.updateOne(and(eq(3), eq("tags", "x")), push("tags", "y"), upsert());
        accounts.updateOne(and(eq(4), eq("tags", "x"), eq("tags", "y")), inc("count", 1), upsert());
        accounts.updateOne(and(eq(4), eq("tags", "y")), set("tags.$", "z"), upsert());
        accounts.updateOne(and(eq(1), all("tags", "x")), inc("count", 1), upsert());

        assertThat(stored())
                .<Object>extracting(each -> each.get("tags"))
                .containsExactly(List.of("x"), List.of("x"), List.of("x", "y"), List.of("x", "z"));
    }

    @Test
    void addToSetGivesALoadedDocNoId() {
        Schema inner = Schema.builder().path("row", string()).build();
        Schema outer = Schema.builder().path("parts", array(subdocument(inner))).build();
        Model<Doc> model = model(numbered().withoutVersionKey().path("ids", array(subdocument(outer))));
        String before = "{_id: 1, ids: [{parts: [{row: 'a'}]}]}";
        store(before);
        List<Doc> loaded = first(model).getList("ids", Doc.class);

        model.updateOne(eq(1), addToSet("ids", loaded.get(0)));
        model.updateOne(eq(1), addEachToSet("ids", loaded), enforceSchema());

        assertStored(before);
    }

    @Test
    void aSchemaAtItsDefaultLevelCountsFromZero() {
        assertUpdates(model(Kind.DOC, ACCOUNT), castOnly(), "", "{$inc: {credit: 10}}", "credit: 10");
    }

    @Test
    void aPathInsideADefaultObjectKeepsTheRest() {
        Model<Profile> profiles = model(Profile.class);
        store("{_id: 1}");

        profiles.updateOne(eq(1), set("prefs.theme", "light"));
        profiles.updateOne(eq(2), set("prefs.theme", "light"), upsert());
        profiles.updateOne(eq(3), set("prefs.theme", "light"), upsert(), castOnly());
        profiles.updateOne(and(eq(4), eq("prefs.theme", "light")), set("rank", 1), upsert());

        assertThat(profiles.find(empty()).map(each -> each.prefs)).hasSize(4).containsOnly(new Prefs("light", 3));
    }

    @Test
    void soDoesAnUpsertOfADocAtEveryLevel() {
        Schema prefs = embedded().path("theme", string()).path("size", int32()).build();

        model(numbered()
                        .withoutVersionKey()
                        .path("prefs", subdocument(prefs).defaultValue(Map.of("theme", "dark", "size", 3))))
                .updateOne(eq(1), set("prefs.theme", "light"), upsert());

        assertStored("{_id: 1, prefs: {theme: 'light', size: 3}}");
    }

    @Test
    void aPrimitiveHasItsZeroAndAnInitializerItsNull() {
        Model<Profile> profiles = model(Profile.class);
        store("{_id: 1}");

        profiles.updateOne(eq(1), json("{$min: {rank: 5}, $set: {nick: null}}"));

        assertThat(first(profiles).rank).isZero();
        assertThat(first(profiles).nick).isNull();
    }

    @ParameterizedTest
    @EnumSource(names = {"RECORD", "CLASS"})
    void nullIsAbsentInAClass(Kind kind) {
        Model<Object> accounts = model(kind, ACCOUNT);
        for (Option.Checking level : List.of(enforceSchema(), castOnly())) {
            Stream.of(
                            List.of("code: 'a'", "{$set: {code: null}}", ""),
                            List.of("spots: [{row: 'a'}]", "{$set: {'spots.0.row': null}}", "spots: [{}]"),
                            List.of("spots: [{}]", "{$set: {'spots.0': null}}", "spots: [null]"),
                            List.of("", "{$set: {'scores.a': null}}", "scores: {a: null}"),
                            List.of("count: null", "{$inc: {count: 2}}", "count: 2"),
                            List.of("count: null", "{$mul: {count: 2}}", "count: 0"),
                            List.of("count: null", "{$min: {count: 2}}", "count: 2"),
                            List.of("count: null", "{$max: {count: -2}}", "count: -2"),
                            List.of("tags: null", "{$push: {tags: 'a'}}", "tags: ['a']"),
                            List.of("tags: null", "{$addToSet: {tags: 'a'}}", "tags: ['a']"),
                            List.of("tags: null", "{$pull: {tags: 'a'}}", "tags: null"),
                            List.of("tags: null", "{$pop: {tags: 1}}", "tags: null"),
                            List.of("tags: null", "{$set: {'tags.0': 'a'}}", "tags: ['a']"),
                            List.of("spot: null", "{$set: {'spot.row': 'a'}}", "spot: {row: 'a'}"),
                            List.of("spots: [{qty: null}]", "{$inc: {'spots.$[].qty': 1}}", "spots: [{qty: 1}]"),
                            List.of("scores: null", "{$inc: {'scores.a': 1}}", "scores: {a: 1}"))
                    .forEach(row -> assertUpdates(accounts, level, row.get(0), row.get(1), row.get(2)));
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"RECORD", "CLASS"})
    @NeedsRealServer("pipeline updates")
    void noUpsertOrPipelineStoresANull(Kind kind) {
        Model<Object> accounts = model(kind, ACCOUNT);
        store("{_id: 4, code: 'a', spot: {row: 'a'}}", "{_id: 5, code: 'a'}");

        accounts.updateOne(and(eq(1), eq("code", null)), set("count", 1), upsert());
        accounts.updateOne(eq(2), setOnInsert("code", null), upsert());
        accounts.updateOne(and(eq(3), eq("code", null)), List.of(set("count", 1)), upsert());
        accounts.updateOne(eq(4), List.of(json("{$set: {code: null, 'spot.row': {$concat: ['$tenant']}}}")));
        accounts.updateOne(eq(5), List.of(set("code", null)), castOnly());

        assertThat(accounts.updateOne(and(eq(1), eq("code", null)), set("count", 2), upsert())
                        .getMatchedCount())
                .isOne();
        assertThat(stored()).hasSize(5).noneMatch(each -> each.toJson().contains("null"));
    }

    @ParameterizedTest
    @EnumSource
    void aPositionMakesAList(Kind kind) {
        Model<Object> accounts = model(kind, ACCOUNT);
        for (Option.Checking level : List.of(enforceSchema(), castOnly())) {
            assertUpdates(accounts, level, "", "{$set: {'tags.0': 'a'}}", "tags: ['a']");
            assertUpdates(accounts, level, "", "{$set: {'spots.0.row': 'a'}}", "spots: [{row: 'a'}]");
            assertUpdates(accounts, level, "", "{$inc: {'grid.0.0': 1}}", "grid: [[1]]");
            assertUpdates(accounts, level, "grid: [[1]]", "{$set: {'grid.1.0': 2}}", "grid: [[1], [2]]");

            accounts.updateOne(eq(3), set("tags.0", "a"), level, upsert());
            accounts.updateOne(eq(4), setOnInsert("tags.0", "a"), level, upsert());
            assertThat(stored().subList(2, 4)).allMatch(each -> each.get("tags").equals(List.of("a")));
        }
    }

    @ParameterizedTest
    @EnumSource
    @NeedsRealServer("an upsert's values from $and")
    void anUpsertMayBeGivenAValueTwice(Kind kind) {
        Model<Object> accounts =
                model(kind, ACCOUNT.pre(Event.UPDATE_ONE, query -> query.where(eq("tenant", "north"))));
        List<Bson> filters = List.of(
                eq("tenant", "north"),
                in("tenant", "north"),
                and(eq("code", "a"), eq("code", "a")),
                and(eq("spot.row", "a"), eq("spot", json("{row: 'a', qty: 1}"))));

        for (int id = 0; id < filters.size(); id++) {
            accounts.updateOne(and(eq(id), filters.get(id)), inc("count", 1), upsert());
            accounts.updateOne(and(eq(id), filters.get(id)), inc("count", 1), upsert());
        }

        assertThat(stored())
                .hasSize(4)
                .allMatch(each ->
                        each.get("tenant").equals("north") && each.get("count").equals(2));
        assertThat(stored().get(3).get("spot")).isEqualTo(Document.parse("{row: 'a', qty: 1}"));
    }

    @ParameterizedTest
    @EnumSource
    void addToSetGoesByTheLoadedValue(Kind kind) {
        Model<Object> accounts = model(kind, ACCOUNT);
        for (Option.Checking level : List.of(enforceSchema(), castOnly())) {
            for (String twin : List.of("{qty: 1, seat: '1'}", "{row: null, seat: '1'}", "{seat: 1, old: true}")) {
                String spots = "spots: [" + twin + "]";
                assertUpdates(accounts, level, spots, "{$addToSet: {spots: {seat: '1'}}}", spots);
                assertUpdates(
                        accounts,
                        level,
                        spots,
                        "{$addToSet: {spots: {$each: [{seat: '1'}, {seat: '2'}]}}, $inc: {count: 1}}",
                        "count: 1, spots: [" + twin + ", {seat: '2', qty: 1}]");
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void aTwinSteersNoUpdateElsewhere(Kind kind) {
        Model<Object> accounts = model(kind, ACCOUNT);
        String[] before = {"{_id: 1, code: 'a', spots: [{seat: '1', row: 'a'}]}", "{_id: 2, code: 'a'}"};
        store(before);
        List<BsonDocument> twins = List.of(json("{row: 'a', seat: '1'}"));

        assertThat(accounts.updateOne(eq("code", "a"), addEachToSet("spots", twins), upsert())
                        .getModifiedCount())
                .isZero();

        assertStored(before);
    }

    @Test
    @NeedsRealServer("pipeline updates")
    void anUpsertStoresAVersionInItsOwnType() {
        Model<Versioned> model = model(Versioned.class);

        model.updateOne(eq(1), set("name", "a"), upsert());
        model.updateOne(eq(2), List.of(set("name", "a")), upsert());
        model.replaceOne(eq(3), new Versioned(3, "a", null), upsert());

        assertThat(stored()).extracting(each -> each.get("version")).hasSize(3).hasOnlyElementsOfType(Long.class);
    }
}
