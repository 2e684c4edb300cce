package dev.urva.integration;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.mongo.Options.runValidators;
import static dev.urva.mongo.Options.unordered;
import static dev.urva.schema.Types.number;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.mongodb.client.model.DeleteManyModel;
import com.mongodb.client.model.DeleteOneModel;
import com.mongodb.client.model.InsertOneModel;
import com.mongodb.client.model.ReplaceOneModel;
import com.mongodb.client.model.UpdateManyModel;
import com.mongodb.client.model.UpdateOneModel;
import com.mongodb.client.model.UpdateOptions;
import dev.urva.document.Doc;
import dev.urva.error.UniqueViolationException;
import dev.urva.error.ValidationException;
import dev.urva.mongo.BatchException;
import dev.urva.mongo.BatchResult;
import dev.urva.mongo.Model;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.bson.BsonInt32;
import org.bson.Document;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class BatchTest extends DatabaseTest {
    private Model<Doc> model;

    @BeforeEach
    void makeModel() {
        model = model(numbered().path("n", number().min(0)).withoutVersionKey());
    }

    private List<Doc> mixedItems() {
        return Stream.of("{_id: 1}", "{_id: 2, n: -1}", "{_id: 1}", "{_id: 4, n: 'x'}", "{_id: 5, n: '5'}")
                .map(Document::parse)
                .map(model::newDocument)
                .toList();
    }

    private static BatchException failureOf(Runnable batch) {
        return catchThrowableOfType(BatchException.class, batch::run);
    }

    @Test
    void anOrderedBatchWritesNothingIfAnyItemIsInvalid() {
        BatchException e = failureOf(() -> model.insertMany(mixedItems()));
        assertThat(e.failures()).containsOnlyKeys(1, 3);
        assertThat(((ValidationException) e.failures().get(1)).errors()).containsOnlyKeys("n");
        assertStored();
    }

    @Test
    void anUnorderedBatchWritesTheRest() {
        List<Doc> items = mixedItems();
        BatchException e = failureOf(() -> model.insertMany(items, unordered()));
        assertThat(e.failures()).containsOnlyKeys(1, 2, 3);
        assertThat(e.failures().get(2)).isInstanceOf(UniqueViolationException.class);
        assertThat(e.result().written()).containsExactly(0, 4);
        assertThat(items).extracting(Doc::isNew).containsExactly(false, true, true, true, false);
        assertStored("{_id: 1}", "{_id: 5, n: 5}");
    }

    @Test
    void anOrderedBatchStopsAtAServerError() {
        List<Doc> items = mixedItems();
        BatchException e = failureOf(() -> model.insertMany(List.of(items.get(0), items.get(2), items.get(4))));
        assertThat(e.failures()).containsOnlyKeys(1);
        assertThat(e.result().written()).containsExactly(0);
        assertThat(model.insertMany(List.of())).isEmpty();
    }

    @Test
    void bulkWriteCastsAndValidatesEveryKindOfItem() {
        store("{_id: 1}", "{_id: 2}", "{_id: 3}");
        BatchException e = failureOf(() -> model.bulkWrite(
                List.of(
                        new UpdateOneModel<>(eq("_id", "1"), set("n", "7")),
                        new UpdateManyModel<>(empty(), set("n", -1)),
                        new ReplaceOneModel<>(eq("_id", 2), model.newDocument(Map.of("n", -2))),
                        new DeleteOneModel<>(eq("_id", "3")),
                        new DeleteManyModel<>(eq("n", "x")),
                        new InsertOneModel<>(model.newDocument(Map.of("_id", 4))),
                        new UpdateOneModel<>(eq("_id", 5), json("{$inc: {n: '1'}}"), new UpdateOptions().upsert(true))),
                unordered(),
                runValidators()));
        assertThat(e.failures()).containsOnlyKeys(1, 2, 4);
        assertThat(e.result())
                .extracting(
                        BatchResult::insertedCount,
                        BatchResult::modifiedCount,
                        BatchResult::deletedCount,
                        BatchResult::upsertedIds)
                .containsExactly(1L, 1L, 1L, Map.of(6, new BsonInt32(5)));
        assertStored("{_id: 1, n: 7}", "{_id: 2}", "{_id: 4}", "{_id: 5, n: 1}");
    }
}
