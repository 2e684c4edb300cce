package dev.urva.integration.save;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Filters.ne;
import static com.mongodb.client.model.Sorts.descending;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.integration.support.Values.get;
import static dev.urva.integration.support.Values.with;
import static dev.urva.mongo.Options.limit;
import static dev.urva.mongo.Options.populate;
import static dev.urva.mongo.Options.projection;
import static dev.urva.mongo.Options.sort;
import static dev.urva.mongo.Options.where;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.string;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.client.model.ReplaceOneModel;
import dev.urva.document.Doc;
import dev.urva.document.Ref;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.mongo.Model;
import dev.urva.test.NeedsRealServer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.conversions.Bson;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A value that was loaded in part never erases the rest. */
class PartialLoadTest extends DatabaseTest {
    record Pet(int id, String name) {}

    record Show(int id, String title, List<Integer> seats, List<Ref<Pet>> pets) {}

    static class MutableShow {
        int id;
        String title;
        List<Integer> seats;
        List<Ref<Pet>> pets;
    }

    record Named(String id, int count, List<String> seats) {}

    record First(Named show) {}

    private static final String SHOW = "{_id: 1, title: 'a', seats: [7, 8], pets: [1, 2, 3]}";
    private static final Shape SHAPE = Shape.of(
            Show.class,
            MutableShow.class,
            () -> numbered()
                    .withoutVersionKey()
                    .path("title", string())
                    .path("seats", array(int32()))
                    .path("pets", array(int32().ref("Pet"))));

    private Model<Object> shows(Kind kind) {
        odm.model(Pet.class).insertMany(List.of(new Pet(1, "a"), new Pet(2, "b"), new Pet(3, "c")));
        store(SHOW);
        return model(kind, SHAPE);
    }

    private static Object aggregated(Model<Object> shows, Kind kind, String stage) {
        Class<?> type = kind == Kind.RECORD ? Show.class : MutableShow.class;
        return shows.aggregate(List.of(json(stage)), type).toList().get(0);
    }

    private void assertNoRouteStores(Model<Object> shows, Object value, String advice) {
        Stream.<Runnable>of(
                        () -> shows.save(value),
                        () -> shows.saveAll(List.of(value)),
                        () -> shows.replaceOne(eq("_id", 1), value),
                        () -> shows.findOneAndReplace(eq("_id", 1), value),
                        () -> shows.bulkWrite(List.of(new ReplaceOneModel<>(eq("_id", 1), value))))
                .forEach(route -> assertThatThrownBy(route::run).hasStackTraceContaining(advice));
        assertStored(SHOW);
    }

    static Stream<Arguments> partialStages() {
        return Stream.of(Kind.RECORD, Kind.CLASS)
                .flatMap(kind -> Stream.of(
                                "{$project: {seats: 0}}",
                                "{$project: {title: 1}}",
                                "{$project: {title: 1, pets: 1, seats: {$slice: ['$seats', 1]}}}")
                        .map(stage -> Arguments.of(kind, stage)));
    }

    @ParameterizedTest
    @MethodSource("partialStages")
    void aPartFromAnAggregationIsRefusedAndSoIsItsCopy(Kind kind, String stage) {
        Model<Object> shows = shows(kind);
        Object part = aggregated(shows, kind, stage);
        assertNoRouteStores(shows, part, "load it whole");
        assertNoRouteStores(shows, with(part, "pets", List.of()), "load it whole");
        assertThatThrownBy(() -> shows.modify(1, whole -> part)).hasMessageContaining("load it whole");
        shows.modify(1, whole -> with(whole, "title", get(part, "title")));
        assertStored(SHOW);
    }

    @Test
    void aCopyThatSharesOnlyANumberIsRefusedThoughItsDocumentIsLoadedWhole() {
        Model<Object> shows = shows(Kind.RECORD);
        Object part = aggregated(shows, Kind.RECORD, "{$project: {title: 1}}");
        Show copy = new Show(1, "b", null, null);
        assertNoRouteStores(shows, copy, "load it whole");
        Show whole = (Show) first(shows);
        aggregated(shows, Kind.RECORD, "{$addFields: {free: 1}}");
        System.gc();
        assertNoRouteStores(shows, copy, "load it whole");
        shows.save(new Show(1, whole.title(), null, whole.pets()));
        shows.modify(1, any -> copy);
        assertStored("{_id: 1, title: 'b'}");
        assertThat(get(part, "seats")).isNull();
    }

    @Test
    void aCopyOfTheFirstOfManyPartsIsRefused() {
        Model<Show> shows = model(Show.class);
        shows.insertMany(IntStream.range(0, 1500)
                .mapToObj(id -> new Show(id, "a", List.of(7), null))
                .toList());
        List<Show> parts = shows.aggregate(List.of(json("{$project: {seats: 0}}")), Show.class)
                .toList();
        System.gc();
        assertThatThrownBy(() -> shows.save(new Show(parts.get(0).id(), "b", null, null)))
                .hasMessageContaining("`seats`");
        assertThat(parts).hasSize(1500);
    }

    @Test
    void aPopulatedListThatIsRebuiltFromItsIdsIsRefused() {
        Model<Object> shows = shows(Kind.RECORD);
        for (var choice : List.of(limit(1), where(eq("name", "none")))) {
            Show part = (Show) first(shows, populate("pets", choice));
            List<Ref<Pet>> pets =
                    part.pets().stream().map(pet -> Ref.<Pet>to(pet.id())).toList();
            assertNoRouteStores(shows, new Show(1, "b", null, pets), "populated only in part");
            assertThatThrownBy(() -> shows.updateOne(eq(1), set("pets", part.pets())))
                    .hasMessageContaining("populate has chosen");
        }
        shows.save(new Show(1, "b", null, ((Show) first(shows)).pets().subList(0, 1)));
        assertStored("{_id: 1, title: 'b', pets: [1]}");
    }

    record Team(String name, List<Ref<Pet>> pets) {}

    record League(int id, List<Team> teams) {}

    @Test
    void anObjectThatHoldsAPopulatedListCanBeRemoved() {
        odm.model(Pet.class).insertMany(List.of(new Pet(1, "a"), new Pet(3, "c")));
        store("{_id: 1, teams: [{name: 'a', pets: [1, 2]}, {name: 'b', pets: [3, 4]}]}");
        Model<League> leagues = model(League.class);
        Team last = first(leagues, populate("teams.pets", limit(1))).teams().get(1);
        assertThatThrownBy(() -> leagues.save(new League(1, List.of(new Team("b", List.copyOf(last.pets()))))))
                .hasMessageContaining("populated only in part");
        leagues.save(new League(1, List.of(last)));
        assertStored("{_id: 1, teams: [{name: 'b', pets: [3, 4]}]}");
    }

    @Test
    @NeedsRealServer("expressions in an array")
    void anUnwoundListIsRefusedAlsoInsideAResult() {
        store("{_id: 'a', count: 1, seats: ['x', 'y']}");
        Model<Named> shows = model(Named.class);
        List<Bson> unwound = List.of(
                json("{$unwind: '$seats'}"),
                json("{$project: {show: {_id: '$_id', count: '$count', seats: ['$seats']}}}"));
        Named part = shows.aggregate(unwound, First.class).toList().get(0).show();
        assertThatThrownBy(() -> shows.save(new Named(part.id(), 2, List.copyOf(part.seats()))))
                .hasMessageContaining("`seats`");
        assertStored("{_id: 'a', count: 1, seats: ['x', 'y']}");
    }

    @ParameterizedTest
    @EnumSource(names = {"RECORD", "CLASS"})
    void aWholeResultIsSavedAgainAndAgain(Kind kind) {
        Model<Object> shows = shows(kind);
        for (String stage : List.of("{$match: {_id: 1}}", "{$addFields: {free: {$size: '$seats'}}}")) {
            Object saved = shows.save(with(aggregated(shows, kind, stage), "seats", List.of(stage.length())));
            shows.save(with(saved, "seats", List.of(7, 8)));
            assertStored(SHOW);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aCopyOfAListThatWasPopulatedInPartIsRefused(Kind kind) {
        Model<Object> shows = shows(kind);
        for (var choice : List.of(limit(1), where(ne("name", "b")), where(eq("name", "none")))) {
            Object show = first(shows, populate("pets", choice));
            assertNoRouteStores(shows, withCopiedPets(show), "populated only in part");
        }
    }

    @ParameterizedTest
    @EnumSource
    void aCopyThatLacksNothingIsSavedOnlyInTheStoredOrder(Kind kind) {
        Model<Object> shows = shows(kind);
        assertNoRouteStores(
                shows, withCopiedPets(first(shows, populate("pets", sort(descending("name"))))), "another order");
        shows.save(with(withCopiedPets(first(shows, populate("pets", limit(3)))), "title", "b"));
        assertStored("{_id: 1, title: 'b', seats: [7, 8], pets: [1, 2, 3]}");
    }

    private static Object withCopiedPets(Object value) {
        if (value instanceof Doc doc) {
            return doc.set(
                    "pets", doc.getList("pets", Pet.class).stream().map(Pet::id).toList());
        }
        if (value instanceof Show show) {
            return new Show(show.id(), show.title(), show.seats(), List.copyOf(show.pets()));
        }
        MutableShow show = (MutableShow) value;
        show.pets = new ArrayList<>(show.pets);
        return show;
    }

    @ParameterizedTest
    @ValueSource(strings = {"{title: 1}", "{seats: 0}", "{seats: {$slice: 1}}", "{seats: {$elemMatch: {$gt: 7}}}"})
    @NeedsRealServer("$slice beside other fields")
    void aProjectedDocReplacesNothing(String fields) {
        Model<Object> shows = shows(Kind.DOC);
        for (Object part : List.of(
                first(shows, projection(json(fields))),
                shows.findOneAndUpdate(empty(), set("title", "a"), projection(json(fields)))
                        .orElseThrow())) {
            assertThatThrownBy(() -> shows.replaceOne(eq("_id", 1), part)).hasMessageContaining("load");
            shows.save(part);
            assertStored(SHOW);
        }
    }

    @Test
    @NeedsRealServer("change streams")
    void aDocWithAHiddenPathReplacesNothing() {
        Model<Doc> shows =
                model(numbered().withoutVersionKey().path("title", string()).path("pin", int32().select(false)));
        try (var changes = shows.watch()) {
            store("{_id: 1, title: 'a', pin: 5}");
            for (Doc part : List.of(
                    first(shows), changes.findFirst().orElseThrow().document().orElseThrow())) {
                assertThatThrownBy(() -> shows.replaceOne(eq("_id", 1), part)).hasMessageContaining("load");
                shows.save(part.set("title", "b"));
                assertStored("{_id: 1, title: 'b', pin: 5}");
            }
        }
    }

    @Test
    void aDocDoesNotPushAgainAfterItsOwnReplacement() {
        Model<Object> shows = shows(Kind.DOC);
        Doc show = ((Doc) first(shows)).push("seats", 9);
        shows.replaceOne(eq("title", "none"), show);
        assertThat(show.isModified()).isTrue();
        shows.replaceOne(eq("_id", 1), show);
        shows.save(show.push("seats", 10));
        assertStored("{_id: 1, title: 'a', seats: [7, 8, 9, 10], pets: [1, 2, 3]}");
    }

    @Test
    void aSecondDeleteLeavesATwinWhoseIdHasAnOlderType() {
        store("{_id: 1, name: 'a'}", "{_id: '1', name: 'b'}");
        Model<Pet> pets = model(Pet.class);
        Pet pet = pets.findById(1).orElseThrow();
        pets.delete(pet);
        pets.delete(pet);
        assertStored("{_id: '1', name: 'b'}");
    }
}
