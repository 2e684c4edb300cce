package dev.urva.integration.check;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Updates.inc;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.mongo.Options.castOnly;
import static dev.urva.mongo.Options.enforceSchema;
import static dev.urva.mongo.Options.withoutValidation;
import static dev.urva.test.ValidationAssertions.assertInvalid;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.urva.annotation.DefaultValue;
import dev.urva.annotation.FormerNames;
import dev.urva.annotation.Unique;
import dev.urva.error.StrictModeException;
import dev.urva.error.UrvaException;
import dev.urva.error.ValidationException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.schema.ClassSchema;
import dev.urva.test.NeedsRealServer;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotNull;
import java.util.List;
import java.util.Objects;
import org.bson.Document;
import org.bson.codecs.pojo.annotations.BsonIgnore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the default level of a class keeps out, and what it must not get in the way of. */
class ClassDefaultsTest extends DatabaseTest {
    record Counter(int id, @Min(0) int n) {}

    record Span(int id, int low, int high) {
        Span {
            if (low > high) {
                throw new IllegalArgumentException("is upside down");
            }
        }
    }

    record Task(
            int id,
            @Min(0) int points,
            int tries,
            @NotNull @DefaultValue("open") String state,
            @FormerNames("name") @NotNull String title,
            Integer rank) {
        Task {
            Objects.requireNonNull(state);
        }
    }

    sealed interface Pet permits Cat, Dog {}

    record Cat(Integer id, String name, @Max(9) Integer lives) implements Pet {}

    record Dog(Integer id, String name) implements Pet {}

    record Home(int id, Pet pet, List<Pet> guests) {}

    @Test
    void theOdmOfTheTestExtensionChecksClasses(Odm given) {
        Model<Counter> counters = given.model(Counter.class);
        counters.insert(new Counter(1, 0));
        assertInvalid(() -> counters.updateOne(eq(1), inc("n", -1))).onlyAt("n");
    }

    @Test
    void noUpdateLeavesADocumentThatDoesNotLoad() {
        Model<Span> spans = model(Span.class);
        Span span = spans.insert(new Span(1, 1, Integer.MAX_VALUE));
        assertThatThrownBy(() -> spans.updateOne(eq(1), set("high", 0))).isInstanceOf(ValidationException.class);
        assertInvalid(() -> spans.updateOne(eq(1), inc("high", 1))).onlyAt("high");
        assertThat(spans.find(empty())).containsExactly(span);
    }

    @Test
    void aSaveThatIsToldToSkipValidationDoesSoUnlessALevelIsNamed() {
        Model<Counter> counters = model(Counter.class);
        counters.save(new Counter(1, -1), withoutValidation());
        odm.model(ClassSchema.builder(Counter.class)
                        .collection("things")
                        .validateBeforeSave(false)
                        .build())
                .save(new Counter(2, -1));
        assertInvalid(() -> counters.save(new Counter(3, -1), withoutValidation(), enforceSchema()))
                .onlyAt("n");
        assertStored("{_id: 1, n: -1}", "{_id: 2, n: -1}");
    }

    @Test
    void anOlderDocumentThatLoadsAsValidTakesAValidUpdate() {
        Model<Task> tasks = model(Task.class);
        store("{_id: 1, points: 1, name: 'Write', rank: '42'}");
        tasks.updateOne(eq(1), inc("points", 1));
        assertInvalid(() -> tasks.updateOne(eq(1), inc("points", -3))).onlyAt("points");
        assertThat(tasks.find(empty())).containsExactly(new Task(1, 2, 0, "open", "Write", 42));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{$set: {lives: 99}}",
                "{$set: {nmae: 'Rex'}}",
                "{$replaceWith: {$mergeObjects: ['$$ROOT', {lives: 1}]}}"
            })
    @NeedsRealServer("pipeline updates")
    void aPipelineCannotSetWhatTheStoredSubtypeLacks(String stage) {
        Model<Pet> pets = model(Pet.class);
        store("{_id: 1, __t: 'Dog', old: 1}");
        assertThatThrownBy(() -> pets.updateOne(eq(1), List.of(Document.parse(stage))))
                .isInstanceOf(StrictModeException.class)
                .hasMessageContaining("castOnly()");
        pets.updateOne(eq(1), List.of(Document.parse("{$set: {name: 'Rex'}}")));
        assertStored("{_id: 1, __t: 'Dog', old: 1, name: 'Rex'}");
        assertThat(pets.updateOne(eq(1), List.of(Document.parse(stage)), castOnly())
                        .getModifiedCount())
                .isOne();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{$set: {'pet.lives': 5}}",
                "{$inc: {'pet.lives': 99}}",
                "{$set: {'guests.0.lives': 5}}",
                "{$inc: {'guests.$[].lives': 99}}",
                "{$rename: {'pet.name': 'pet.lives'}}",
                "{$max: {'pet.lives': 99}}",
                "{$set: {'pet.__t': 'Cat', 'pet.lives': 99}}"
            })
    void noOperatorStoresItInAnEmbeddedObject(String update) {
        Model<Home> homes = model(Home.class);
        String stored = "{_id: 1, pet: {__t: 'Dog', name: 'Rex'}, guests: [{__t: 'Dog'}, {__t: 'Cat', lives: 1}]}";
        store(stored);
        try {
            assertThat(homes.updateOne(eq(1), Document.parse(update)).getMatchedCount())
                    .isZero();
        } catch (UrvaException refused) {
            assertThat(refused).hasMessageMatching(".*(lives|__t).*");
        }
        assertStored(stored);
    }

    static class Unstored {
        Integer id;

        @BsonIgnore
        @Unique
        String code;
    }

    @Test
    void anIndexOnAFieldThatIsNotStoredIsRefused() {
        assertThatThrownBy(() -> model(Unstored.class)).hasMessageContainingAll("code", "no index");
    }
}
