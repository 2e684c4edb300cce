package dev.urva.spring.parity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.client.MongoDatabase;
import dev.urva.error.ValidationException;
import dev.urva.spring.Apps;
import dev.urva.test.NeedsRealServer;
import dev.urva.test.TestDatabase;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Date;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.bson.BsonDateTime;
import org.bson.BsonDocument;
import org.bson.BsonObjectId;
import org.bson.BsonString;
import org.bson.json.JsonMode;
import org.bson.json.JsonWriterSettings;
import org.bson.types.ObjectId;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInfo;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.dao.DataAccessException;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.Slice;
import org.springframework.data.mongodb.core.MongoTemplate;
import org.springframework.data.mongodb.core.index.IndexResolver;
import org.springframework.data.mongodb.core.mapping.MongoMappingContext;
import org.springframework.data.repository.CrudRepository;
import tools.jackson.databind.json.JsonMapper;

/** One suite on Spring Data MongoDB and on Urva, which must return and store the same. */
@NeedsRealServer("transactions, and geospatial and text indexes")
class ParityTest {
    private static final String CASES = "dev.urva.spring.parity.Cases#";
    private static final Instant FIRST = Instant.parse("2026-01-02T03:04:05Z");
    private static final Instant LATER = FIRST.plusSeconds(60);

    /** The calls that are meant to fail. Any other that fails on both sides is a broken case. */
    private static final Set<String> FAILING = Set.of(
            "findById of null",
            "delete of a stale one",
            "save of a stale one",
            "save of a deleted one",
            "save with a taken id",
            "save of a duplicate",
            "findByLastNameContaining 4",
            "findOneByRank 2");

    private static ConfigurableApplicationContext app;
    private static MongoDatabase database;
    private static PersonQueries spring;
    private static BothMappers.UrvaPeople urva;

    private record Outcome(Object result, List<BsonDocument> stored) {}

    @BeforeAll
    static void start(TestDatabase test) {
        app = Apps.start(test, List.of(BothMappers.class), "spring.mongodb.representation.uuid=java_legacy");
        database = test.database();
        spring = app.getBean(BothMappers.SpringPeople.class);
        urva = app.getBean(BothMappers.UrvaPeople.class);
    }

    @AfterAll
    static void stop() {
        app.close();
    }

    @BeforeEach
    void reset() {
        Apps.empty(database);
        BothMappers.NOW.set(FIRST);
        BothMappers.USER.set("maker");
        app.getBean(MongoTemplate.class).insertAll(List.of(People.RED, People.BLUE));
    }

    private Outcome outcome(PersonQueries writer, PersonQueries people, Function<PersonQueries, Object> call) {
        reset();
        writer.saveAll(People.all());
        BothMappers.NOW.set(LATER);
        BothMappers.USER.set("editor");
        Object result;
        try {
            result = json(call.apply(people));
        } catch (IllegalArgumentException | DataAccessException e) {
            result = e.getClass();
        }
        return new Outcome(result, Apps.stored(database, "people"));
    }

    private static String json(Object result) {
        Object plain = result instanceof Stream<?> stream
                ? stream.toList()
                : result instanceof Slice<?> slice
                        ? List.of(
                                slice.getContent(),
                                slice.hasNext(),
                                slice instanceof Page<?> page ? page.getTotalElements() : -1)
                        : result;
        return app.getBean(JsonMapper.class).writeValueAsString(plain);
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource({CASES + "inherited", CASES + "queries"})
    void aCallGivesTheSame(Function<PersonQueries, Object> call, TestInfo info) {
        Outcome expected = outcome(spring, spring, call);
        assertThat(expected.result())
                .isInstanceOf(FAILING.contains(info.getDisplayName()) ? Class.class : String.class);
        assertThat(outcome(urva, urva, call)).isEqualTo(expected);
        assertThat(outcome(spring, urva, call)).as("on what Spring Data wrote").isEqualTo(expected);
        assertThat(outcome(urva, spring, call))
                .as("Spring Data on what Urva wrote")
                .isEqualTo(expected);
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource(CASES + "updates")
    void anUpdateGivesTheSameAndIsAudited(Function<PersonQueries, Object> call) {
        Outcome expected = outcome(spring, spring, call);
        assertThat(expected.stored().stream()
                        .filter(person -> person.getNumber("version").intValue() == 1))
                .isNotEmpty()
                .allSatisfy(person -> person.append("modified", new BsonDateTime(LATER.toEpochMilli()))
                        .append("editor", new BsonString("editor")));
        assertThat(outcome(urva, urva, call)).isEqualTo(expected);
    }

    @Test
    void newDocumentsAreEqualFieldForFieldAndInOrder() {
        assertThat(outcome(urva, urva, PersonQueries::count).toString())
                .isEqualTo(outcome(spring, spring, PersonQueries::count).toString());
    }

    @Test
    void aGeneratedIdIsAnObjectId() {
        Person given = new Person();
        given.firstName = "Id";
        given.created = Instant.EPOCH;
        Person saved = urva.save(given);
        assertThat(Apps.stored(database, "people").get(0).get("_id"))
                .isEqualTo(new BsonObjectId(new ObjectId(saved.id)));
        assertThat(spring.findById(saved.id).orElseThrow().created).isEqualTo(FIRST);
    }

    @Test
    void everyStoredFormIsTheSame() {
        List<CrudRepository<URLSample, URLSample.Key>> both =
                List.of(app.getBean(BothMappers.SpringSamples.class), app.getBean(BothMappers.UrvaSamples.class));
        List<String> stored = new ArrayList<>();
        List<URLSample> loaded = new ArrayList<>();
        for (CrudRepository<URLSample, URLSample.Key> writer : both) {
            URLSample sample = new URLSample();
            sample.cleared = null;
            // Spring Data takes an entity that has an id for an old one.
            sample.trail.made = Date.from(FIRST);
            sample.trail.maker = "maker";
            writer.deleteAll();
            writer.save(sample);
            stored.add(Apps.stored(database, "uRLSample")
                    .get(0)
                    .toJson(JsonWriterSettings.builder()
                            .outputMode(JsonMode.EXTENDED)
                            .build()));
            both.forEach(reader -> loaded.add(reader.findById(sample.key).orElseThrow()));
        }
        assertThat(stored.get(1)).isEqualTo(stored.get(0));
        assertThat(loaded)
                .extracting(each -> List.of(each.free, each.loose))
                .containsOnly(List.of(new URLSample().free, new URLSample().loose));
        assertThat(loaded)
                .allSatisfy(each -> assertThat(each).usingRecursiveComparison().isEqualTo(loaded.get(0)));
    }

    @Test
    void theIndexesAreThoseThatSpringDataBuilds(TestDatabase theirs) {
        MongoTemplate template =
                new MongoTemplate(theirs.client(), theirs.database().getName());
        IndexResolver resolver = IndexResolver.create(app.getBean(MongoMappingContext.class));
        for (Class<?> type : List.of(Person.class, Team.class, URLSample.class)) {
            String collection = app.getBean(MongoTemplate.class).getCollectionName(type);
            resolver.resolveIndexFor(type).forEach(template.indexOps(collection, type)::createIndex);
            assertThat(indexesOf(database, collection))
                    .hasSizeGreaterThan(1)
                    .containsExactlyInAnyOrderElementsOf(indexesOf(theirs.database(), collection));
        }
        List<BsonDocument> built = indexesOf(theirs.database(), "people");
        Apps.start(theirs, List.of(BothMappers.class)).close();
        assertThat(indexesOf(theirs.database(), "people")).isEqualTo(built);
    }

    private static List<BsonDocument> indexesOf(MongoDatabase database, String collection) {
        return database.getCollection(collection)
                .listIndexes(BsonDocument.class)
                .into(new ArrayList<>());
    }

    @Test
    void eachTakesItsOwnRepositoriesAndOnlyUrvasObeyTheConstraints() {
        Person unborn = People.filled(new Person(), "unborn", "U", "U", -1);
        assertThatThrownBy(() -> urva.save(unborn)).isInstanceOf(ValidationException.class);
        spring.save(unborn);
        urva.saveAll(People.all());
        assertThatThrownBy(() -> urva.findAndGrowByRank(Person.Rank.SENIOR, -40, "x"))
                .isInstanceOf(ValidationException.class);
        assertThat(spring.findById("grace").orElseThrow().age).isEqualTo(85);
    }

    @Test
    void theServersValidatorBindsTheTemplateToo(TestDatabase own) {
        try (ConfigurableApplicationContext other = Apps.start(own, List.of(BothMappers.class))) {
            other.getBean(BothMappers.UrvaPeople.class).model().syncValidator();
            MongoTemplate template = other.getBean(MongoTemplate.class);
            People.all().forEach(template::save);
            assertThatThrownBy(() -> template.save(People.filled(new Person(), "unborn", "U", "U", -1)))
                    .isInstanceOf(DataIntegrityViolationException.class);
        }
        assertThat(Apps.stored(own.database(), "people")).hasSize(5);
    }

    @Test
    void theShellsSyntaxIsReadToo() {
        urva.saveAll(People.all());
        assertThat(urva.inShellSyntax(People.RED.key()))
                .extracting(person -> person.id)
                .containsExactly(People.ADA);
    }
}
