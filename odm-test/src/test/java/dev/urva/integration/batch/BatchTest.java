package dev.urva.integration.batch;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.integration.support.Kind.DOC;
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
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Deployment;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.mongo.BatchException;
import dev.urva.mongo.BatchResult;
import dev.urva.mongo.Model;
import jakarta.validation.constraints.Min;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.bson.BsonInt32;
import org.bson.Document;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Tag(Deployment.MATRIX)
class BatchTest extends DatabaseTest {
    record Score(Integer id, @Min(0) Integer n) {}

    static class MutableScore {
        Integer id;

        @Min(0)
        Integer n;
    }

    private static final Shape SCORE = Shape.of(
            Score.class,
            MutableScore.class,
            () -> numbered().path("n", number().min(0)).withoutVersionKey());

    private static List<Object> mixedItems(Kind kind, Model<Object> model) {
        // Only a Doc can hold a value that was not cast.
        String invalid = kind.either("{_id: 4, n: 'x'}", "{_id: 4, n: -4}");
        return Stream.of("{_id: 1}", "{_id: 2, n: -1}", "{_id: 1}", invalid, "{_id: 5, n: '5'}")
                .map(Document::parse)
                .map(model::newDocument)
                .toList();
    }

    private static BatchException failureOf(Runnable batch) {
        return catchThrowableOfType(BatchException.class, batch::run);
    }

    @ParameterizedTest
    @EnumSource
    void anOrderedBatchWritesNothingIfAnyItemIsInvalid(Kind kind) {
        Model<Object> model = model(kind, SCORE);
        BatchException e = failureOf(() -> model.insertMany(mixedItems(kind, model)));
        assertThat(e.failures()).containsOnlyKeys(1, 3);
        assertThat(((ValidationException) e.failures().get(1)).errors()).containsOnlyKeys("n");
        assertStored();
    }

    @ParameterizedTest
    @EnumSource
    void anUnorderedBatchWritesTheRest(Kind kind) {
        Model<Object> model = model(kind, SCORE);
        List<Object> items = mixedItems(kind, model);
        BatchException e = failureOf(() -> model.insertMany(items, unordered()));
        assertThat(e.failures()).containsOnlyKeys(1, 2, 3);
        assertThat(e.failures().get(2)).isInstanceOf(UniqueViolationException.class);
        assertThat(e.result().written()).containsExactly(0, 4);
        if (kind == DOC) {
            assertThat(items).extracting(item -> ((Doc) item).isNew()).containsExactly(false, true, true, true, false);
        }
        assertStored("{_id: 1}", "{_id: 5, n: 5}");
    }

    @ParameterizedTest
    @EnumSource
    void anOrderedBatchStopsAtAServerError(Kind kind) {
        Model<Object> model = model(kind, SCORE);
        List<Object> items = mixedItems(kind, model);
        BatchException e = failureOf(() -> model.insertMany(List.of(items.get(0), items.get(2), items.get(4))));
        assertThat(e.failures()).containsOnlyKeys(1);
        assertThat(e.result().written()).containsExactly(0);
        assertThat(model.insertMany(List.of())).isEmpty();
    }

    @ParameterizedTest
    @EnumSource
    void bulkWriteCastsAndValidatesEveryKindOfItem(Kind kind) {
        Model<Object> model = model(kind, SCORE);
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
