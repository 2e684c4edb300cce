package dev.urva.integration.save;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Updates.combine;
import static com.mongodb.client.model.Updates.push;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.mongo.Options.castOnly;
import static dev.urva.mongo.Options.enforceSchema;
import static dev.urva.mongo.Options.runValidators;
import static dev.urva.mongo.Options.withoutValidation;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.map;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.client.model.Projections;
import dev.urva.document.Doc;
import dev.urva.error.ValidationException;
import dev.urva.hook.Event;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Deployment;
import dev.urva.mongo.BatchException;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.mongo.Options;
import dev.urva.schema.ClassSchema;
import dev.urva.schema.Schema;
import jakarta.validation.constraints.AssertTrue;
import jakarta.validation.constraints.Size;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.bson.Document;
import org.bson.conversions.Bson;
import org.bson.types.ObjectId;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Two saves that are each valid never merge into an invalid document. */
@Tag(Deployment.MATRIX)
class MergedSavesTest extends DatabaseTest {
    static class Range {
        Integer id;
        int low;
        int high;

        @Size(max = 1)
        List<String> tags;

        @AssertTrue
        boolean isOrdered() {
            return low <= high;
        }
    }

    private static Schema.Builder ordered(Schema.Builder schema) {
        return schema.path("low", int32())
                .path("high", int32().validate((high, self) -> self.getInt("low", 0) <= high));
    }

    private static Arguments clash(
            String name, Supplier<Schema.Builder> schema, String stored, Consumer<Doc> one, Consumer<Doc> two) {
        return Arguments.of(Named.of(name, schema), stored, one, two);
    }

    static Stream<Arguments> clashes() {
        Schema item = Schema.builder().build();
        String ids = "{_id: {$oid: '" + new ObjectId() + "'}}, {_id: {$oid: '" + new ObjectId() + "'}}";
        return Stream.of(
                clash(
                        "push",
                        () -> numbered().path("tags", array(string()).maxSize(1)),
                        "tags: []",
                        doc -> doc.push("tags", "a"),
                        doc -> doc.push("tags", "b")),
                clash(
                        "push to an absent array",
                        () -> numbered().path("tags", array(string()).maxSize(1)),
                        "__v: 0",
                        doc -> doc.push("tags", "a"),
                        doc -> doc.push("tags", "b")),
                clash(
                        "pull",
                        () -> numbered().path("items", array(subdocument(item)).minSize(1)),
                        "items: [" + ids + "]",
                        doc -> doc.getList("items", Doc.class).remove(0),
                        doc -> doc.getList("items", Doc.class).remove(1)),
                clash(
                        "a rule on an array",
                        () -> numbered().path("n", array(int32()).validate(all -> !all.containsAll(List.of(1, 2)))),
                        "n: [0, 0]",
                        doc -> doc.push("n", 1),
                        doc -> doc.push("n", 2)),
                clash(
                        "a rule on a map",
                        () -> numbered().path("m", map(int32()).validate(all -> all.size() < 2)),
                        "__v: 0",
                        doc -> doc.set("m.a", 1),
                        doc -> doc.set("m.b", 2)),
                clash(
                        "across fields",
                        () -> ordered(numbered()),
                        "low: 0, high: 9",
                        doc -> doc.set("low", 6),
                        doc -> doc.set("high", 3)),
                clash(
                        "across a subdocument's fields",
                        () -> numbered()
                                .path("r", subdocument(ordered(embedded()).build())),
                        "r: {low: 0, high: 9}",
                        doc -> doc.set("r.high", 3),
                        doc -> doc.set("r.low", 6)),
                clash(
                        "required",
                        () -> numbered()
                                .path("n", int32())
                                .path("why", string().requiredWhen(self -> self.getInt("n", 0) > 0)),
                        "why: 'w'",
                        doc -> doc.unset("why"),
                        doc -> doc.set("n", 1)));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("clashes")
    void theSecondIsRefusedAtEveryLevel(
            Supplier<Schema.Builder> schema, String stored, Consumer<Doc> one, Consumer<Doc> two) {
        for (Odm each : List.of(
                odm,
                odmBuilder().checking(runValidators()).build(),
                odmBuilder().checking(enforceSchema()).build())) {
            things.deleteMany(empty());
            store("{_id: 1, " + stored + "}");
            Model<Doc> model = each.model("Thing", schema.get().build());
            Doc early = first(model);
            Doc late = first(model);
            one.accept(early);
            two.accept(late);
            model.save(early);
            List<Document> valid = stored();
            assertThatThrownBy(() -> model.save(late)).isInstanceOf(ValidationException.class);
            assertThatThrownBy(() -> model.saveAll(List.of(late))).isInstanceOf(BatchException.class);
            assertThat(stored()).isEqualTo(valid);
            model.save(late, castOnly(), withoutValidation());
            assertThat(stored()).isNotEqualTo(valid);
        }
    }

    @Test
    void aClassIsHeldToTheSame() {
        for (Odm each : List.of(odm, odmBuilder().checking(castOnly()).build())) {
            things.deleteMany(empty());
            store("{_id: 1, low: 0, high: 9, tags: []}");
            Model<Range> model = each.model(
                    ClassSchema.builder(Range.class).collection("things").build());
            List<Range> copies = Stream.generate(() -> first(model)).limit(3).toList();
            copies.get(0).low = 6;
            copies.get(0).tags.add("a");
            copies.get(1).high = 3;
            copies.get(2).tags.add("b");
            model.save(copies.get(0));
            assertThatThrownBy(() -> model.save(copies.get(1))).isInstanceOf(ValidationException.class);
            assertThatThrownBy(() -> model.save(copies.get(2))).isInstanceOf(ValidationException.class);
            assertStored("{_id: 1, low: 6, high: 9, tags: ['a']}");
        }
    }

    @Test
    void aProjectionHidesNothingFromTheRules() {
        store("{_id: 1, name: 'n', l: ['a']}");
        for (String former : List.of("", "title")) {
            Model<Doc> model = odmBuilder()
                    .build()
                    .model(
                            "Thing",
                            numbered()
                                    .path("name", former.isEmpty() ? string() : string().formerNames(former))
                                    .path("l", array(string()).maxSize(1))
                                    .build());
            for (Bson fields : List.of(Projections.slice("l", -1), Projections.include("name"))) {
                Doc doc = model.findById(1, Options.projection(fields)).orElseThrow();
                assertThatThrownBy(() -> model.save(doc.push("l", "b"))).isInstanceOf(ValidationException.class);
            }
        }
        assertStored("{_id: 1, name: 'n', l: ['a']}");
    }

    @Test
    void aSaveThatNobodyOvertookIsOneCommand() {
        store("{_id: 1, low: 0, high: 9, secret: 's', tags: []}");
        Model<Doc> model = model(ordered(numbered())
                .path("secret", string().select(false))
                .path("tags", array(string()).maxSize(1)));
        Doc doc = first(model);
        assertThat(namesOf(() -> model.save(doc.set("low", 1).push("tags", "a"))))
                .containsExactly("update");
    }

    @Test
    void aSaveThatNoMergeCanSpoilHasNoCondition() {
        store("{_id: 1, n: 0, tags: []}");
        Model<Doc> model = model(numbered()
                .path("n", int32().max(5))
                .path("tags", array(string()).maxSize(1)));
        assertThat(updateOf(() -> model.save(first(model).set("n", 1))).getDocument("q"))
                .containsOnlyKeys("_id");
    }

    @Test
    void whatAHookOrAnotherWriterMadeInvalidIsNotTheMergesFault() {
        store("{_id: 1, n: 0, m: 0, tags: []}");
        Model<Doc> model = model(numbered()
                .path("n", int32().max(5))
                .path("m", int32().max(5))
                .path("tags", array(string()).maxSize(2))
                .withoutVersionKey()
                .pre(Event.SAVE, doc -> doc.set("n", 9)));
        Doc doc = first(model).push("tags", "b");
        model.updateOne(eq(1), combine(push("tags", "a"), set("m", 9)));
        model.save(doc);
        assertStored("{_id: 1, n: 9, m: 9, tags: ['a', 'b']}");
    }
}
