package dev.urva.spring.parity;

import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.bson.types.ObjectId;
import org.junit.jupiter.api.Named;
import org.springframework.data.domain.Example;
import org.springframework.data.domain.ExampleMatcher;
import org.springframework.data.domain.Limit;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Pageable;
import org.springframework.data.domain.Range;
import org.springframework.data.domain.Sort;
import org.springframework.data.geo.Box;
import org.springframework.data.geo.Circle;
import org.springframework.data.geo.Distance;
import org.springframework.data.geo.Metrics;
import org.springframework.data.geo.Point;
import org.springframework.data.geo.Polygon;
import org.springframework.data.mongodb.core.geo.GeoJsonPoint;
import org.springframework.data.mongodb.core.geo.GeoJsonPolygon;
import org.springframework.data.mongodb.core.geo.Sphere;
import org.springframework.data.mongodb.core.query.TextCriteria;

/** Calls of a repository, each made on the same stored people. */
final class Cases {
    private Cases() {}

    private static Named<Function<PersonQueries, Object>> call(String name, Function<PersonQueries, Object> call) {
        return Named.of(name, call);
    }

    private static Named<Function<PersonQueries, Object>> step(String name, Consumer<PersonQueries> call) {
        return call(name, people -> {
            call.accept(people);
            return null;
        });
    }

    private static Person ada(PersonQueries people) {
        return people.findById(People.ADA).orElseThrow();
    }

    private static Person edited(Person person, Consumer<Person> edit) {
        edit.accept(person);
        return person;
    }

    private static Person probe(Consumer<Person> edit) {
        return edited(new Person(), edit);
    }

    static Stream<Named<Function<PersonQueries, Object>>> inherited() {
        return Stream.of(
                call("findAll", people -> people.findAll()),
                call("findAll sorted", people -> people.findAll(Sort.by("lastName"))),
                call("findAll paged", people -> people.findAll(PageRequest.of(1, 2, Sort.by("age")))),
                call("findById", people -> people.findById(People.ADA)),
                call("findById of text", people -> people.findById("grace")),
                call("findById of none", people -> people.findById("none")),
                call("findById of null", people -> people.findById(null)),
                call("findAllById", people -> people.findAllById(List.of(People.ADA, People.ALAN, "none"))),
                call("existsById", people -> people.existsById(People.ALAN)),
                call("count", people -> people.count()),
                step("deleteById", people -> people.deleteById(People.ADA)),
                step("deleteAllById", people -> people.deleteAllById(List.of("odd", People.ADA))),
                step("deleteAll", people -> people.deleteAll()),
                step("delete", people -> people.delete(ada(people))),
                step(
                        "delete of a stale one",
                        people -> people.delete(edited(ada(people), person -> person.version = 4L))),
                call("default method", people -> people.firstNameOf("ada@example.org")),
                call(
                        "save with another creation",
                        people -> people.save(edited(ada(people), person -> {
                            person.created = Instant.EPOCH;
                            person.creator = "import";
                        }))),
                call("save unchanged", people -> people.save(ada(people))),
                call(
                        "save edited",
                        people -> people.save(edited(ada(people), person -> {
                            person.email = null;
                            person.home = new Person.Flat();
                            person.pet = new Person.Dog("Rex", 1);
                            person.team = People.BLUE;
                            person.clubs = List.of(People.RED);
                        }))),
                call(
                        "save back to the base class",
                        people -> people.save(edited(
                                people.findById("grace").orElseThrow(), person -> person.home = People.london()))),
                call("save of a stale one", people -> people.save(edited(ada(people), person -> person.version = 4L))),
                call(
                        "save of a deleted one",
                        people -> people.save(edited(ada(people), person -> people.deleteById(person.id)))),
                call(
                        "save with a taken id",
                        people -> people.save(edited(ada(people), person -> person.version = null))),
                call(
                        "save of a duplicate",
                        people -> people.save(edited(ada(people), person -> person.email = "grace@example.org"))),
                call(
                        "saveAll of old and new",
                        people ->
                                people.saveAll(List.of(ada(people), People.filled(new Person(), "new", "N", "N", 1)))),
                call(
                        "example",
                        people -> people.findAll(Example.of(
                                probe(person -> person.home = new Person.Address(null, "London")),
                                ExampleMatcher.matching().withIgnorePaths("age")))),
                call(
                        "example with a primitive",
                        people -> people.count(Example.of(probe(person -> person.firstName = "Ada")))),
                call(
                        "example of any",
                        people -> people.findAll(
                                Example.of(
                                        probe(person -> {
                                            person.firstName = "AL";
                                            person.lastName = "opp";
                                        }),
                                        ExampleMatcher.matchingAny()
                                                .withIgnoreCase()
                                                .withStringMatcher(ExampleMatcher.StringMatcher.CONTAINING)),
                                Sort.by("age"))),
                call(
                        "example of a subclass",
                        people -> people.exists(
                                Example.of(People.filled(new Person.Manager(), null, "Grace", null, 85)))),
                call(
                        "fluent example",
                        people -> people.findBy(
                                Example.of(
                                        probe(person -> person.active = true),
                                        ExampleMatcher.matching().withIgnorePaths("age")),
                                query -> query.as(PersonQueries.Name.class)
                                        .sortBy(Sort.by("age").descending())
                                        .page(PageRequest.of(0, 1)))));
    }

    static Stream<Named<Function<PersonQueries, Object>>> queries() {
        return Stream.of(
                call("findByLastName 1", people -> people.findByLastName("Lovelace")),
                call("findByLastName 2", people -> people.findByLastName(null)),
                call("findByLastName 3", people -> people.findByLastName("none")),
                call("findByLastNameNot 1", people -> people.findByLastNameNot("Lovelace")),
                call("findByLastNameNot 2", people -> people.findByLastNameNot(null)),
                call("findByLastNameIgnoreCase 1", people -> people.findByLastNameIgnoreCase("LOVELACE")),
                call("findByLastNameIgnoreCase 2", people -> people.findByLastNameIgnoreCase("l.velace")),
                call("findByLastNameIgnoreCase 3", people -> people.findByLastNameIgnoreCase("ÄRGER (JR.)")),
                call("findByLastNameNotIgnoreCase", people -> people.findByLastNameNotIgnoreCase("hopper")),
                call(
                        "findByFirstNameAndLastNameAllIgnoreCase",
                        people -> people.findByFirstNameAndLastNameAllIgnoreCase("ada", "lovelace")),
                call(
                        "findByFirstNameOrAgeGreaterThanAndActiveTrue",
                        people -> people.findByFirstNameOrAgeGreaterThanAndActiveTrue("Alan", 30)),
                call("findByAgeBetween 1", people -> people.findByAgeBetween(36, 85)),
                call("findByAgeBetween 2", people -> people.findByAgeBetween(35, 86)),
                call("findByAgeIsBetween 1", people -> people.findByAgeIsBetween(Range.closed(36, 41))),
                call("findByAgeIsBetween 2", people -> people.findByAgeIsBetween(Range.leftOpen(36, 41))),
                call(
                        "findByAgeGreaterThanEqualAndVersionLessThan",
                        people -> people.findByAgeGreaterThanEqualAndVersionLessThan(36, 85)),
                call("findByAgeLessThanEqual", people -> people.findByAgeLessThanEqual(41)),
                call("findByBornBefore 1", people -> people.findByBornBefore(LocalDate.of(1912, 6, 23))),
                call("findByBornBefore 2", people -> people.findByBornBefore(LocalDate.of(1912, 6, 24))),
                call("findByBornAfter", people -> people.findByBornAfter(LocalDate.of(1912, 6, 22))),
                call("findByBorn", people -> people.findByBorn(LocalDate.of(1912, 6, 23))),
                call("findByRankIn 1", people -> people.findByRankIn(List.of(Person.Rank.SENIOR))),
                call("findByRankIn 2", people -> people.findByRankIn(List.of())),
                call("findByLastNameNotIn", people -> people.findByLastNameNotIn("Hopper", "Turing")),
                call(
                        "findByLastNameInIgnoreCase",
                        people -> people.findByLastNameInIgnoreCase(List.of("hopper", "t.ring"))),
                call("findByIdIn", people -> people.findByIdIn(List.of(People.ADA, "grace"))),
                call("findByIdGreaterThan", people -> people.findByIdGreaterThan(People.ADA)),
                call("findByEmailIsNull", people -> people.findByEmailIsNull()),
                call("findByEmailNotNull", people -> people.findByEmailNotNull()),
                call("findByHomeExists 1", people -> people.findByHomeExists(true)),
                call("findByHomeExists 2", people -> people.findByHomeExists(false)),
                call("findByActiveFalse", people -> people.findByActiveFalse()),
                call("findByLastNameLike 1", people -> people.findByLastNameLike("*ove*")),
                call("findByLastNameLike 2", people -> people.findByLastNameLike("ove")),
                call("findByLastNameLike 3", people -> people.findByLastNameLike("L*e")),
                call("findByLastNameLike 4", people -> people.findByLastNameLike("*")),
                call("findByLastNameLike 5", people -> people.findByLastNameLike("(Jr.)*")),
                call("findByLastNameNotLike", people -> people.findByLastNameNotLike("*ove*")),
                call("findByLastNameStartingWith 1", people -> people.findByLastNameStartingWith("Lo")),
                call("findByLastNameStartingWith 2", people -> people.findByLastNameStartingWith("ove")),
                call("findByLastNameStartingWith 3", people -> people.findByLastNameStartingWith(".")),
                call("findByLastNameStartingWith 4", people -> people.findByLastNameStartingWith("")),
                call(
                        "findByLastNameEndingWithIgnoreCase 1",
                        people -> people.findByLastNameEndingWithIgnoreCase("ACE")),
                call("findByLastNameEndingWithIgnoreCase 2", people -> people.findByLastNameEndingWithIgnoreCase(".)")),
                call("findByLastNameContaining 1", people -> people.findByLastNameContaining("r")),
                call("findByLastNameContaining 2", people -> people.findByLastNameContaining(".*")),
                call("findByLastNameContaining 3", people -> people.findByLastNameContaining("(Jr.")),
                call("findByLastNameContaining 4", people -> people.findByLastNameContaining(null)),
                call("findByLastNameNotContaining", people -> people.findByLastNameNotContaining("o")),
                call("findByLastNameRegex", people -> people.findByLastNameRegex("^[LT]")),
                call("findByTags", people -> people.findByTags("math")),
                call("findByTagsContaining 1", people -> people.findByTagsContaining("math")),
                call("findByTagsContaining 2", people -> people.findByTagsContaining("mat")),
                call("findByTagsContains", people -> people.findByTagsContains(List.of("navy", "code"))),
                call("findByTagsNotContaining", people -> people.findByTagsNotContaining("math")),
                call("findByTagsContainingIgnoreCase", people -> people.findByTagsContainingIgnoreCase("MAT")),
                call("findByTagsIsEmpty", people -> people.findByTagsIsEmpty()),
                call("findByTagsIsNotEmpty", people -> people.findByTagsIsNotEmpty()),
                call("findByScoresIsEmpty", people -> people.findByScoresIsEmpty()),
                call("findByHomeCity", people -> people.findByHomeCity("London")),
                call("findByHome", people -> people.findByHome(People.london())),
                call("findByEarlierId 1", people -> people.findByEarlierId(People.LONDON)),
                call("findByEarlierId 2", people -> people.findByEarlierId("paris")),
                call("findByPet", people -> people.findByPet(new Person.Cat("Tom"))),
                call("findByTeam", people -> people.findByTeam(People.RED)),
                call("findByTeamKey", people -> people.findByTeamKey(People.RED.key())),
                call("findByClubsContaining", people -> people.findByClubsContaining(People.BLUE)),
                call(
                        "findByPlaceNear 1",
                        people ->
                                people.findByPlaceNear(new GeoJsonPoint(0, 51), Distance.of(400, Metrics.KILOMETERS))),
                call(
                        "findByPlaceNear 2",
                        people -> people.findByPlaceNear(new GeoJsonPoint(0, 51), Distance.of(40, Metrics.MILES))),
                call("findByPlaceIsNear", people -> people.findByPlaceIsNear(new Point(-70, 40))),
                call(
                        "findPageByPlaceNear",
                        people -> people.findPageByPlaceNear(
                                new GeoJsonPoint(0, 51), Distance.of(400, Metrics.KILOMETERS), PageRequest.of(0, 1))),
                call(
                        "findBySeatNear",
                        people -> people.findBySeatNear(new Point(0, 0), Range.closed(Distance.of(2), Distance.of(4)))),
                call(
                        "findBySeatWithin 1",
                        people -> people.findBySeatWithin(new Box(new Point(0, 0), new Point(2.5, 2.5)))),
                call("findBySeatWithin 2", people -> people.findBySeatWithin(new Circle(0, 0, 2))),
                call(
                        "findBySeatWithin 3",
                        people -> people.findBySeatWithin(
                                new Polygon(new Point(0, 0), new Point(0, 5), new Point(5, 0)))),
                call(
                        "findByPlaceWithin 1",
                        people -> people.findByPlaceWithin(
                                new Sphere(new Point(0, 51), Distance.of(100, Metrics.KILOMETERS)))),
                call(
                        "findByPlaceWithin 2",
                        people -> people.findByPlaceWithin(new GeoJsonPolygon(
                                new Point(-5, 50),
                                new Point(-5, 55),
                                new Point(5, 55),
                                new Point(5, 50),
                                new Point(-5, 50)))),
                call(
                        "findAllBy",
                        people -> people.findAllBy(
                                TextCriteria.forDefaultLanguage().matching("ada"))),
                call("findOneByRank 1", people -> people.findOneByRank(Person.Rank.JUNIOR)),
                call("findOneByRank 2", people -> people.findOneByRank(Person.Rank.SENIOR)),
                call("getByEmail 1", people -> people.getByEmail("ada@example.org")),
                call("getByEmail 2", people -> people.getByEmail("none")),
                call("findFirstByOrderByAgeDesc", people -> people.findFirstByOrderByAgeDesc()),
                call(
                        "findTop2ByActiveNotNullOrderByLastNameAscAgeDesc",
                        people -> people.findTop2ByActiveNotNullOrderByLastNameAscAgeDesc()),
                call("findTop3By 1", people -> people.findTop3By(PageRequest.of(1, 2, Sort.by("age")))),
                call("findTop3By 2", people -> people.findTop3By(PageRequest.of(0, 2, Sort.by("age")))),
                call(
                        "findByAgeGreaterThan 1",
                        people -> people.findByAgeGreaterThan(
                                0, PageRequest.of(1, 2, Sort.by("lastName").descending()))),
                call("findByAgeGreaterThan 2", people -> people.findByAgeGreaterThan(0, PageRequest.of(9, 2))),
                call(
                        "findByAgeGreaterThan 3",
                        people -> people.findByAgeGreaterThan(0, Pageable.unpaged(Sort.by("home.city", "age")))),
                call("findSliceBy 1", people -> people.findSliceBy(PageRequest.of(0, 3, Sort.by("age")))),
                call("findSliceBy 2", people -> people.findSliceBy(PageRequest.of(1, 2, Sort.by("age")))),
                call("findListBy", people -> people.findListBy(PageRequest.of(1, 3, Sort.by("age")))),
                call(
                        "findByRankNotNull 1",
                        people -> people.findByRankNotNull(Sort.by("age").descending(), Limit.of(2))),
                call("findByRankNotNull 2", people -> people.findByRankNotNull(Sort.by("age"), Limit.unlimited())),
                call("streamByOrderByAge", people -> people.streamByOrderByAge()),
                call("readByAge", people -> people.readByAge(36)),
                call("countByRank", people -> people.countByRank(Person.Rank.SENIOR)),
                call("countByActiveTrue", people -> people.countByActiveTrue()),
                call("existsByEmail 1", people -> people.existsByEmail("ada@example.org")),
                call("existsByEmail 2", people -> people.existsByEmail("none")),
                call("deleteByRank", people -> people.deleteByRank(Person.Rank.SENIOR)),
                call("removeByAgeLessThan", people -> people.removeByAgeLessThan(50)),
                call("deleteByEmail 1", people -> people.deleteByEmail("ada@example.org")),
                call("deleteByEmail 2", people -> people.deleteByEmail("none")),
                step("deleteByFirstName", people -> people.deleteByFirstName("Alan")),
                call("findNamesByOrderByAge", people -> people.findNamesByOrderByAge()),
                call("findCardsByOrderByAge", people -> people.findCardsByOrderByAge()),
                call("findNamedByEmail", people -> people.findNamedByEmail("ada@example.org")),
                call("findGreetingsBy", people -> people.findGreetingsBy(PageRequest.of(0, 2, Sort.by("age")))),
                call("findByFirstName 1", people -> people.findByFirstName("Ada", PersonQueries.Name.class)),
                call("findByFirstName 2", people -> people.findByFirstName("Ada", PersonQueries.Named.class)),
                call("findByFirstName 3", people -> people.findByFirstName("Ada", Person.class)),
                call("byJson 1", people -> people.byJson("Lovelace", 36)),
                call("byJson 2", people -> people.byJson("\", $ne: \"", 0)),
                call("byEither", people -> people.byEither("London", List.of("grace", People.ALAN))),
                call("byPattern", people -> people.byPattern("^[lt]")),
                call("byParts", people -> people.byParts("Lo", "ada")),
                call("byScore", people -> people.byScore("math", 5)),
                call(
                        "byBirth",
                        people -> people.byBirth(
                                LocalDate.of(1950, 1, 1), Person.Rank.SENIOR, PageRequest.of(0, 1, Sort.by("age")))),
                call("byTeamId", people -> people.byTeamId(new ObjectId(People.RED.key()))),
                call("byExpression", people -> people.byExpression("a", 36)),
                call("byCollation", people -> people.byCollation("ADA")),
                call("inPart", people -> people.inPart(40)),
                call("counted", people -> people.counted(Person.Rank.SENIOR)),
                call("tagged 1", people -> people.tagged("navy")),
                call("tagged 2", people -> people.tagged("none")),
                call("dropYounger", people -> people.dropYounger(50)),
                call("totals", people -> people.totals(30)),
                call("oldest", people -> people.oldest()),
                call("findBySeen", people -> people.findBySeen(People.NOON)),
                call("deleteBySeenAfter", people -> people.deleteBySeenAfter(People.NOON.plusHours(1))),
                call(
                        "converted arguments",
                        people -> people.findByLevelInAndColour(List.of(Person.Level.HIGH), new URLSample.Colour(255))),
                call("bornOn", people -> people.bornOn(LocalDate.of(1912, 6, 23))),
                call("namedIfGiven 1", people -> people.namedIfGiven(null)),
                call("namedIfGiven 2", people -> people.namedIfGiven("Ada")),
                call("inTeam", people -> people.inTeam(People.RED.key())),
                call("withId", people -> people.withId(People.ADA)),
                call("tagsOf", people -> people.tagsOf(People.ADA, People.NOON)),
                call("reportAges", people -> {
                    people.reportAges();
                    return people.reportedAges();
                }),
                call("totalsInSlices", people -> people.totalsInSlices(PageRequest.of(0, 2))));
    }

    static Stream<Named<Function<PersonQueries, Object>>> updates() {
        return Stream.of(
                call("findAndGrowByRank", people -> people.findAndGrowByRank(Person.Rank.SENIOR, 2, "$old")),
                step("move", people -> people.move(People.ALAN, "King", People.london())),
                step(
                        "see",
                        people -> people.see(People.ALAN, People.NOON, Person.Level.HIGH, new URLSample.Colour(16))),
                call("age", people -> people.age(People.ADA, 3)));
    }
}
