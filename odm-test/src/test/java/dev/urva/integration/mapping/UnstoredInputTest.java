package dev.urva.integration.mapping;

import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Updates.combine;
import static com.mongodb.client.model.Updates.push;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.urva.error.StrictModeException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.integration.support.Values;
import dev.urva.mongo.Model;
import dev.urva.schema.Strict;
import java.util.List;
import java.util.Map;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.bson.codecs.pojo.annotations.BsonIgnore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A class refuses input that it would not store, while a schema drops it. */
class UnstoredInputTest extends DatabaseTest {
    record Part(String name) {}

    record Thing(Integer id, String name, @BsonIgnore String password, List<Part> parts) {}

    static class MutableThing {
        Integer id;
        String name;
        transient String password;
        List<Part> parts;
    }

    private static final Shape SHAPE = Shape.of(
            Thing.class,
            MutableThing.class,
            () -> numbered()
                    .path("name", string())
                    .path(
                            "parts",
                            array(subdocument(embedded().path("name", string()).build()))));

    private static void assertRefused(String path, ThrowingCallable write) {
        assertThat(catchThrowableOfType(StrictModeException.class, write).path())
                .isEqualTo(path);
    }

    @ParameterizedTest
    @EnumSource(names = {"RECORD", "CLASS"})
    void aClassRefusesIt(Kind kind) {
        Model<Object> model = model(kind, SHAPE);
        assertRefused("nmae", () -> model.create(Map.of("_id", 1, "nmae", "a")));
        assertRefused("password", () -> model.newDocument(Map.of("password", "a")));
        assertRefused("parts.0.nmae", () -> model.create(Map.of("_id", 1, "parts.0.nmae", "a")));
        store("{_id: 1, old: true}");
        assertRefused("parts.nmae", () -> model.updateOne(eq(1), push("parts", Map.of("nmae", "a"))));
        model.save(Values.with(first(model), "name", "a"));
        assertStored("{_id: 1, old: true, name: 'a'}");
    }

    @ParameterizedTest
    @EnumSource
    void aSchemaDropsItAndSoDoesAClassThatIsToldTo(Kind kind) {
        model(kind, SHAPE.forTyped(schema -> schema.strict(Strict.DROP)))
                .create(Map.of("_id", 1, "nmae", "a", "parts", List.of(Map.of("name", "b", "nmae", "c"))));
        assertStored(kind.asInserted("{_id: 1, parts: [{name: 'b'}]}"));
    }

    sealed interface Pet {}

    record Dog(String name) implements Pet {}

    record Tree(Integer id, List<Tree> children, Pet pet, Dog dog) {}

    @Test
    void anObjectOfItsOwnClassIsNeverRefused() {
        Model<Tree> trees = model(Tree.class);
        trees.create(Map.of("id", 1));
        Tree leaf = new Tree(2, null, null, null);
        trees.updateOne(eq(1), combine(push("children", leaf), set("pet", new Dog("a")), set("dog", new Dog("b"))));
        assertThat(first(trees)).isEqualTo(new Tree(1, List.of(leaf), new Dog("a"), new Dog("b")));
    }

    record Measure(Integer id, float size, String name) {}

    @Test
    void aDoubleThatAFloatRoundsIsKeptByASave() {
        store("{_id: 1, size: 0.1}");
        Model<Measure> measures = model(Measure.class);
        measures.modify(1, old -> new Measure(1, old.size(), "a"));
        assertStored("{_id: 1, size: 0.1, name: 'a'}");
    }
}
