package dev.urva.integration.hook;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Updates.inc;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.mongo.Options.enforceSchema;
import static dev.urva.mongo.Options.passing;
import static dev.urva.mongo.Options.unordered;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.mongodb.client.model.DeleteManyModel;
import com.mongodb.client.model.UpdateManyModel;
import com.mongodb.client.model.UpdateOneModel;
import com.mongodb.client.result.DeleteResult;
import com.mongodb.client.result.UpdateResult;
import dev.urva.error.ValidationException;
import dev.urva.hook.Event;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Stocks;
import dev.urva.mongo.BatchException;
import dev.urva.mongo.Model;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Each item of a {@code bulkWrite} runs the query hooks of the call of the same name. */
class BatchItemHooksTest extends DatabaseTest {
    private final List<Object> heard = new ArrayList<>();

    @BeforeEach
    void storeStocks() {
        store("{_id: 1, region: 'north', n: 1}", "{_id: 2, region: 'north', n: 2}", "{_id: 3, region: 'south', n: 3}");
    }

    private List<Object> amounts() {
        return stored().stream().map(stock -> stock.get("n")).toList();
    }

    @ParameterizedTest
    @EnumSource
    void preHooksGetWhatTheCallerPassesAndCostNoCommand(Kind kind) {
        Model<Object> stocks = model(
                kind, Stocks.SHAPE.pre(Event.UPDATE_ONE, query -> query.where(eq("region", query.passed("region")))));
        stocks.init();
        List<UpdateOneModel<Object>> items =
                List.of(new UpdateOneModel<>(eq(1), set("n", 9)), new UpdateOneModel<>(eq(3), set("n", 9)));
        assertThat(namesOf(() -> stocks.bulkWrite(items, unordered(), passing("region", "north"))))
                .containsExactly("update");
        assertThat(amounts()).containsExactly(9, 2, 3);
    }

    @ParameterizedTest
    @EnumSource
    void postHooksGetTheResultOfTheirOwnItem(Kind kind) {
        Model<Object> stocks = model(
                kind,
                Stocks.SHAPE
                        .post(Event.UPDATE_MANY, query -> heard.add(((UpdateResult) query.result()).getMatchedCount()))
                        .post(Event.DELETE_MANY, query -> heard.add(((DeleteResult) query.result()).getDeletedCount()))
                        .post(Event.BULK_WRITE, batch -> heard.add("batch")));
        stocks.bulkWrite(List.of(
                new UpdateManyModel<>(eq("region", "north"), set("n", 9)),
                new UpdateManyModel<>(eq("region", "west"), set("n", 9)),
                new DeleteManyModel<>(empty())));
        assertThat(heard).containsExactly(2L, 0L, 3L, "batch");
    }

    @ParameterizedTest
    @EnumSource
    void aHookThatThrowsFailsItsItemAlone(Kind kind) {
        IllegalStateException veto = new IllegalStateException("No deletes");
        Model<Object> stocks = model(kind, Stocks.SHAPE.pre(Event.DELETE_MANY, query -> {
            throw veto;
        }));
        BatchException refusal = catchThrowableOfType(
                BatchException.class,
                () -> stocks.bulkWrite(
                        List.of(new DeleteManyModel<>(empty()), new UpdateOneModel<>(eq(1), set("n", 9))),
                        unordered()));
        assertThat(refusal.failures()).containsOnlyKeys(0).containsValue(veto);
        assertThat(amounts()).containsExactly(9, 2, 3);
    }

    @ParameterizedTest
    @EnumSource
    void aHookRaisesTheLevelAndErrorHooksSeeTheFailure(Kind kind) {
        Model<Object> stocks = model(
                kind,
                Stocks.SHAPE
                        .pre(Event.UPDATE_ONE, query -> query.with(enforceSchema()))
                        .post(Event.UPDATE_ONE, query -> heard.add("stored"))
                        .forDoc(schema ->
                                schema.onError(Event.UPDATE_ONE, (query, error) -> heard.add(error.getClass())))
                        .forTyped(schema ->
                                schema.onError(Event.UPDATE_ONE, (query, error) -> heard.add(error.getClass()))));
        assertThatThrownBy(() -> stocks.bulkWrite(
                        List.of(new UpdateOneModel<>(eq(1), inc("n", -2)), new UpdateOneModel<>(eq(2), inc("n", -2))),
                        unordered()))
                .isInstanceOf(BatchException.class);
        assertThat(heard).containsExactly(ValidationException.class, "stored");
        assertThat(amounts()).containsExactly(1, 0, 3);
    }

    @ParameterizedTest
    @EnumSource
    void aPostHookThatThrowsDoesNotMakeItsItemLookUnwritten(Kind kind) {
        IllegalStateException fault = new IllegalStateException("The log is full");
        Model<Object> stocks = model(kind, Stocks.SHAPE.post(Event.UPDATE_ONE, query -> {
            throw fault;
        }));
        assertThatThrownBy(() -> stocks.bulkWrite(
                        List.of(new UpdateOneModel<>(eq(1), set("n", 9)), new UpdateOneModel<>(eq(2), set("n", 9)))))
                .isSameAs(fault);
        assertThat(amounts()).containsExactly(9, 9, 3);
    }
}
