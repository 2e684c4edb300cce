package dev.urva.integration.contract;

import static dev.urva.integration.contract.Route.Form.SAVE;
import static dev.urva.schema.Types.int32;

import dev.urva.annotation.Version;
import dev.urva.error.DocumentNotFoundException;
import dev.urva.error.UniqueViolationException;
import dev.urva.integration.support.Shape;
import dev.urva.schema.Schema;
import java.util.stream.Stream;
import org.bson.codecs.pojo.annotations.BsonDiscriminator;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** A model that is narrowed to a subtype writes that subtype, and no other. */
class SubtypeContractTest extends Concern {
    sealed interface Pet {}

    record Cat(Integer id, Integer n) implements Pet {}

    record Dog(Integer id, Integer n) implements Pet {}

    abstract static sealed class MutablePet {
        Integer id;
        Integer n;
    }

    @BsonDiscriminator("Cat")
    static final class MutableCat extends MutablePet {}

    @BsonDiscriminator("Dog")
    static final class MutableDog extends MutablePet {}

    sealed interface VersionedPet {}

    @BsonDiscriminator("Cat")
    record VersionedCat(Integer id, Integer n, @Version Integer v) implements VersionedPet {}

    @BsonDiscriminator("Dog")
    record VersionedDog(Integer id, Integer n, @Version Integer v) implements VersionedPet {}

    abstract static sealed class MutableVersionedPet {
        Integer id;
        Integer n;

        @Version
        Integer v;
    }

    @BsonDiscriminator("Cat")
    static final class MutableVersionedCat extends MutableVersionedPet {}

    @BsonDiscriminator("Dog")
    static final class MutableVersionedDog extends MutableVersionedPet {}

    private static final Shape PETS = Shape.of(Pet.class, MutablePet.class, SubtypeContractTest::pets);
    private static final Shape VERSIONED_PETS = Shape.of(
            VersionedPet.class,
            MutableVersionedPet.class,
            () -> pets().versionKey("v").optimisticConcurrency());

    private static Schema.Builder pets() {
        return numbered()
                .path("n", int32())
                .discriminator("Cat", Schema.builder().build())
                .discriminator("Dog", Schema.builder().build());
    }

    @TestFactory
    Stream<DynamicTest> theDocumentHasTheModelsSubtype() {
        return on(PETS).narrowedTo("Cat")
                .holds(cell -> cell.given("{_id: 1, __t: 'Cat', n: 1}")
                        .setting("{n: 2}")
                        .write()
                        .assertWritten("{_id: 1, __t: 'Cat', n: 2}"));
    }

    @TestFactory
    Stream<DynamicTest> anotherSubtypeWithTheSameIdIsLeftAlone() {
        return on(PETS).narrowedTo("Cat").holds(SubtypeContractTest::assertLeavesTheDog);
    }

    @TestFactory
    Stream<DynamicTest> anotherSubtypeWithTheSameIdAndVersionIsLeftAlone() {
        return on(VERSIONED_PETS).narrowedTo("Cat").holds(SubtypeContractTest::assertLeavesTheDog);
    }

    private static void assertLeavesTheDog(Cell cell) {
        cell.given("{_id: 1, __t: 'Cat', n: 1, v: 0}")
                .stored("{_id: 1, __t: 'Dog', n: 1, v: 0}")
                .setting("{n: 2}");
        if (cell.route.inserts()) {
            cell.assertRefused().isInstanceOf(UniqueViolationException.class);
        } else if (cell.route.is(SAVE)) {
            cell.assertRefused().isInstanceOfAny(UniqueViolationException.class, DocumentNotFoundException.class);
        } else {
            cell.write().assertUnchanged();
        }
    }
}
