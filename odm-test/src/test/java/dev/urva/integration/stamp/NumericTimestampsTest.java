package dev.urva.integration.stamp;

import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.mongo.Options.upsert;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.int64;

import dev.urva.annotation.CreatedAt;
import dev.urva.annotation.UpdatedAt;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.integration.support.Values;
import dev.urva.mongo.Model;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Timestamps that are declared as numbers hold epoch milliseconds, as in Mongoose. */
class NumericTimestampsTest extends DatabaseTest {
    record Entry(
            Integer id,
            Integer n,
            @CreatedAt Long createdAt,
            @UpdatedAt long updatedAt) {}

    static class MutableEntry {
        Integer id;
        Integer n;

        @CreatedAt
        long createdAt;

        @UpdatedAt
        Long updatedAt;
    }

    private static final Shape ENTRY = Shape.of(
            Entry.class,
            MutableEntry.class,
            () -> numbered()
                    .withoutVersionKey()
                    .path("n", int32())
                    .path("createdAt", int64())
                    .path("updatedAt", int64())
                    .timestamps());

    private static final long FIRST = 1_798_140_404_035L;

    private Model<Object> at(Kind kind, long millis) {
        return ENTRY.model(
                odmBuilder()
                        .clock(Clock.fixed(Instant.ofEpochMilli(millis), ZoneOffset.UTC))
                        .build(),
                kind,
                "Thing");
    }

    @ParameterizedTest
    @EnumSource
    void onEachKindOfWrite(Kind kind) {
        at(kind, FIRST).create(Map.of("_id", 1));
        Model<Object> later = at(kind, FIRST + 1);
        later.save(Values.with(first(later), "n", 1));
        assertStored("{_id: 1, n: 1, createdAt: 1798140404035, updatedAt: 1798140404036}");
        at(kind, FIRST + 2).updateOne(eq(1), set("n", 2));
        at(kind, FIRST + 3).updateOne(eq(2), set("n", 3), upsert());
        assertStored(
                "{_id: 1, n: 2, createdAt: 1798140404035, updatedAt: 1798140404037}",
                "{_id: 2, n: 3, createdAt: 1798140404038, updatedAt: 1798140404038}");
    }
}
