package dev.urva.integration.read;

import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.integration.support.Values.get;
import static dev.urva.mongo.Options.resumeAfter;
import static dev.urva.mongo.Options.startAfter;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.string;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.client.model.changestream.OperationType;
import dev.urva.error.StoredValueException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.mongo.Change;
import dev.urva.mongo.Model;
import dev.urva.test.NeedsRealServer;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@NeedsRealServer("change streams")
@Timeout(60)
class WatchTest extends DatabaseTest {
    record Note(Integer id, Integer n, String text) {}

    static class MutableNote {
        Integer id;
        Integer n;
        String text;
    }

    private static final Shape NOTE = Shape.of(
            Note.class, MutableNote.class, () -> numbered().path("n", int32()).path("text", string()));

    @ParameterizedTest
    @EnumSource(names = {"RECORD", "CLASS"})
    void anEventThatDoesNotFitIsPassedWithItsToken(Kind kind) {
        Model<Object> model = model(kind, NOTE);
        List<Change<Object>> seen;
        try (Stream<Change<Object>> changes = model.watch()) {
            store("{_id: 1, n: 'many'}", "{_id: 2, n: 2}");
            seen = changes.limit(2).toList();
        }
        assertThat(seen).extracting(Change::id).containsExactly(1, 2);
        assertThatThrownBy(seen.get(0)::document)
                .isInstanceOf(StoredValueException.class)
                .hasMessageContaining("path `n`");
        try (Stream<Change<Object>> rest = model.watch(resumeAfter(seen.get(0).resumeToken()))) {
            assertThat(get(rest.findFirst().orElseThrow().document().orElseThrow(), "n"))
                    .isEqualTo(2);
        }
    }

    @ParameterizedTest
    @EnumSource
    void anUpdateOfNineMegabytesArrives(Kind kind) {
        store("{_id: 1}");
        try (Stream<Change<Object>> changes = model(kind, NOTE).watch()) {
            things.updateOne(eq(1), set("text", "x".repeat(9 << 20)));
            assertThat((String) get(changes.findFirst().orElseThrow().document().orElseThrow(), "text"))
                    .hasSize(9 << 20);
        }
    }

    @ParameterizedTest
    @EnumSource
    void startAfterGoesOnPastADrop(Kind kind) {
        Model<Object> model = model(kind, NOTE);
        store("{_id: 1}");
        List<Change<Object>> seen;
        try (Stream<Change<Object>> changes = model.watch()) {
            things.drop();
            seen = changes.toList();
        }
        assertThat(seen).extracting(Change::type).containsExactly(OperationType.DROP, OperationType.INVALIDATE);
        store("{_id: 2}");
        try (Stream<Change<Object>> rest = model.watch(startAfter(seen.get(1).resumeToken()))) {
            assertThat(rest.findFirst().orElseThrow().id()).isEqualTo(2);
        }
    }
}
