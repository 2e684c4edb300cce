package dev.urva.integration.read;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Filters.gt;
import static com.mongodb.client.model.Sorts.ascending;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.integration.support.Values.get;
import static dev.urva.mongo.Options.limit;
import static dev.urva.mongo.Options.onUnreadable;
import static dev.urva.mongo.Options.populate;
import static dev.urva.mongo.Options.sort;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.urva.document.Ref;
import dev.urva.error.StoredValueException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.mongo.Change;
import dev.urva.mongo.Model;
import dev.urva.mongo.Option;
import dev.urva.mongo.Page;
import dev.urva.schema.Schema;
import dev.urva.test.NeedsRealServer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** One document that does not fit its class need not stop a read, and is never lost. */
class UnreadableTest extends DatabaseTest {
    record Count(int id, int n, Ref<Count> other) {}

    static class MutableCount {
        int id;
        int n;
        Ref<MutableCount> other;
    }

    record Brief(int n) {}

    private final List<StoredValueException> heard = new ArrayList<>();

    private Model<Object> counts(Kind kind) {
        store("{_id: 1, n: 1, other: 1}", "{_id: 2, n: 'two'}", "{_id: 3, n: 3}");
        return model(kind, Shape.of(Count.class, MutableCount.class, Schema::builder));
    }

    private static List<Object> ids(List<Object> values) {
        return values.stream().map(value -> get(value, "_id")).toList();
    }

    @ParameterizedTest
    @EnumSource(names = {"RECORD", "CLASS"})
    void aCallbackGetsItAndTheReadGoesOn(Kind kind) {
        Model<Object> counts = counts(kind);
        Option.Loading skipping = onUnreadable(heard::add);
        assertThat(ids(counts.find(empty(), skipping).toList())).containsExactly(1, 3);
        assertThat(heard)
                .singleElement()
                .satisfies(
                        e -> assertThat(List.of(e.id(), e.path(), e.document().orElseThrow()))
                                .containsExactly(2, "n", json("{_id: 2, n: 'two'}")));
        assertThat(ids(counts.find(empty(), skipping, populate("other")).toList()))
                .containsExactly(1, 3);
        assertThat(counts.find(empty(), Brief.class, skipping)).containsExactly(new Brief(1), new Brief(3));
        assertThat(get(counts.findOne(gt("_id", 1), skipping).orElseThrow(), "_id"))
                .isEqualTo(3);
        Page<Object> page = counts.page(empty(), 2, null, skipping);
        assertThat(ids(page.items())).containsExactly(1);
        assertThat(ids(counts.page(empty(), 2, page.next().orElseThrow(), skipping)
                        .items()))
                .containsExactly(3);
        assertThat(heard).hasSize(5);
    }

    @ParameterizedTest
    @EnumSource(names = {"RECORD", "CLASS"})
    void withoutOneTheGoodDocumentsBeforeItAreDelivered(Kind kind) {
        Model<Object> counts = counts(kind);
        for (Option.Find option : List.<Option.Find>of(limit(9), populate("other"))) {
            List<Object> delivered = new ArrayList<>();
            assertThatThrownBy(() -> counts.find(empty(), option).forEach(delivered::add))
                    .isInstanceOf(StoredValueException.class);
            assertThat(ids(delivered)).containsExactly(1);
        }
        Page<Object> page = counts.page(empty(), 9, null);
        assertThat(ids(page.items())).containsExactly(1);
        assertThatThrownBy(() -> counts.page(empty(), 9, page.next().orElseThrow()))
                .isInstanceOf(StoredValueException.class);
    }

    @ParameterizedTest
    @EnumSource(names = {"RECORD", "CLASS"})
    void findOneAndDeleteLeavesIt(Kind kind) {
        Model<Object> counts = counts(kind);
        assertThatThrownBy(() -> counts.findOneAndDelete(eq("_id", 2))).isInstanceOf(StoredValueException.class);
        assertThat(stored()).hasSize(3);

        beforeCommand = name -> {
            if (name.equals("findAndModify")) {
                things.updateOne(eq("_id", 3), set("n", "three"));
            }
        };
        assertThat(catchThrowableOfType(StoredValueException.class, () -> counts.findOneAndDelete(eq("_id", 3)))
                        .document())
                .contains(json("{_id: 3, n: 'three'}"));
    }

    @Test
    void findOneAndDeleteTakesTheNextIfAnotherIsQuicker() {
        store("{_id: 1, n: 1}", "{_id: 2, n: 2}");
        beforeCommand = name -> {
            if (name.equals("findAndModify")) {
                things.deleteOne(eq("_id", 1));
            }
        };
        assertThat(model(Count.class).findOneAndDelete(empty(), sort(ascending("n"))))
                .contains(new Count(2, 2, null));
        assertStored();
    }

    @Test
    @NeedsRealServer("change streams")
    void watchPassesOverIt() {
        Model<Count> counts = model(Count.class);
        store("{_id: 1, n: 1}");
        try (Stream<Change<Count>> changes = counts.watch(onUnreadable(heard::add))) {
            store("{_id: 2, n: 'two'}", "{_id: 3, n: 3}");
            assertThat(changes.map(Change::id).filter(id -> !id.equals(1)).findFirst())
                    .contains(3);
        }
        assertThat(heard).extracting(StoredValueException::id).containsExactly(2);
    }
}
