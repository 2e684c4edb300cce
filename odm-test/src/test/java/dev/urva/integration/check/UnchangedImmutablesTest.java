package dev.urva.integration.check;

import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.string;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.urva.annotation.Immutable;
import dev.urva.error.StrictModeException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.integration.support.Values;
import dev.urva.mongo.Model;
import dev.urva.schema.Strict;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** To give an immutable path the value that it has is no change, and so no error. */
class UnchangedImmutablesTest extends DatabaseTest {
    record Deed(
            Integer id, @Immutable String key, @Immutable List<Integer> lots, Integer n) {}

    static class MutableDeed {
        Integer id;

        @Immutable
        String key;

        @Immutable
        List<Integer> lots;

        Integer n;
    }

    private static final Shape DEED = Shape.of(
                    Deed.class,
                    MutableDeed.class,
                    () -> numbered()
                            .withoutVersionKey()
                            .path("key", string().immutable())
                            .path("lots", array(int32()).immutable())
                            .path("n", int32()))
            .options(options -> options.strict(Strict.THROW));

    @ParameterizedTest
    @EnumSource
    void theSameValuePassesAndAnotherDoesNot(Kind kind) {
        store("{_id: 1, key: '7', lots: [1]}");
        Model<Object> deeds = model(kind, DEED);
        deeds.save(Values.with(Values.with(Values.with(first(deeds), "key", "7"), "lots", List.of(1)), "n", 2));
        assertThatThrownBy(() -> deeds.save(Values.with(first(deeds), "key", "8")))
                .isInstanceOf(StrictModeException.class);
        assertThatThrownBy(() -> deeds.save(Values.with(first(deeds), "lots", List.of(1, 2))))
                .isInstanceOf(StrictModeException.class);
        assertThatThrownBy(() -> deeds.save(Values.without(first(deeds), "key")))
                .isInstanceOf(StrictModeException.class);
        assertStored("{_id: 1, key: '7', lots: [1], n: 2}");
    }
}
