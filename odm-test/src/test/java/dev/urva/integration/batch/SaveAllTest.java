package dev.urva.integration.batch;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Sorts.ascending;
import static com.mongodb.client.model.Updates.inc;
import static com.mongodb.client.model.Updates.push;
import static dev.urva.integration.support.Values.get;
import static dev.urva.integration.support.Values.with;
import static dev.urva.mongo.Options.enforceSchema;
import static dev.urva.mongo.Options.sort;
import static dev.urva.mongo.Options.unordered;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.int32;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.urva.document.Doc;
import dev.urva.error.DocumentNotFoundException;
import dev.urva.error.UniqueViolationException;
import dev.urva.error.VersionConflictException;
import dev.urva.hook.Event;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Deployment;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Stocks;
import dev.urva.mongo.BatchException;
import dev.urva.mongo.Model;
import dev.urva.test.NeedsRealServer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** As Mongoose's {@code bulkSave}: the hooks of each save, one bulk write, and an error that names what was stale. */
@Tag(Deployment.MATRIX)
class SaveAllTest extends DatabaseTest {
    private final List<String> heard = new ArrayList<>();

    private Model<Object> stocks(Kind kind) {
        store("{_id: 1, n: 1, __v: 0}", "{_id: 2, n: 2, __v: 0}", "{_id: 3, n: 3, __v: 0}");
        Model<Object> stocks = model(
                kind,
                Stocks.SHAPE
                        .pre(Event.SAVE, each -> {
                            heard.add("pre " + get(each, "_id"));
                            return each;
                        })
                        .post(Event.SAVE, each -> heard.add("post " + get(each, "_id"))));
        stocks.init();
        return stocks;
    }

    private List<Object> raised(Model<Object> stocks) {
        return new ArrayList<>(stocks.find(empty(), sort(ascending("_id")))
                .map(each -> with(each, "n", (Integer) get(each, "n") + 10))
                .toList());
    }

    private List<Object> counts() {
        return stored().stream().map(each -> each.get("n")).toList();
    }

    private static BatchException refusalOf(Runnable batch) {
        return catchThrowableOfType(BatchException.class, batch::run);
    }

    @ParameterizedTest
    @EnumSource
    void newChangedAndUnchangedValuesGoTogether(Kind kind) {
        Model<Object> stocks = stocks(kind);
        List<Object> values = raised(stocks);
        values.set(1, stocks.findById(2).orElseThrow());
        values.add(stocks.newDocument(Map.of("_id", 4, "n", 4)));
        List<Object> saved = new ArrayList<>();
        assertThat(namesOf(() -> saved.addAll(stocks.saveAll(values))))
                .isEqualTo(kind.either(List.of("update", "insert"), List.of("find", "update", "insert")));
        assertThat(heard).containsExactly("pre 1", "pre 2", "pre 3", "pre 4", "post 1", "post 2", "post 3", "post 4");
        assertThat(saved).map(each -> get(each, "__v")).containsExactly(1, 0, 1, 0);
        assertThat(counts()).containsExactly(11, 2, 13, 4);
        assertThat(namesOf(() -> stocks.saveAll(saved))).isEqualTo(kind.commandsOfAnIdleSave());
    }

    @ParameterizedTest
    @EnumSource
    void oneInvalidValueKeepsAllFromBeingWritten(Kind kind) {
        Model<Object> stocks = stocks(kind);
        List<Object> values = raised(stocks);
        values.set(1, with(values.get(1), "n", -1));
        assertThat(refusalOf(() -> stocks.saveAll(values)).failures()).containsOnlyKeys(1);
        assertThat(counts()).containsExactly(1, 2, 3);
        assertThat(values).map(each -> get(each, "__v")).containsOnly(0);
        assertThat(refusalOf(() -> stocks.saveAll(values, unordered())).result().written())
                .containsExactly(0, 2);
        assertThat(counts()).containsExactly(11, 2, 13);
    }

    @ParameterizedTest
    @EnumSource
    void aValueThatIsOvertakenOrDeletedFailsAlone(Kind kind) {
        Model<Object> stocks = stocks(kind);
        List<Object> values = raised(stocks);
        beforeCommand = name -> {
            if (name.equals("update") && things.deleteOne(eq(2)).getDeletedCount() > 0) {
                things.updateOne(eq(1), inc("__v", 1));
            }
        };
        BatchException refusal = refusalOf(() -> stocks.saveAll(values, unordered()));
        assertThat(refusal.failures().values())
                .map(Object::getClass)
                .isEqualTo(List.of(VersionConflictException.class, DocumentNotFoundException.class));
        assertThat(counts()).containsExactly(1, 13);
        assertThat(heard).endsWith("pre 3", "post 3");
    }

    @ParameterizedTest
    @EnumSource
    void anOrderedBatchEndsAtADuplicate(Kind kind) {
        Model<Object> stocks = stocks(kind);
        List<Object> values =
                raised(stocks).stream().map(each -> with(each, "code", "same")).toList();
        BatchException refusal = refusalOf(() -> stocks.saveAll(values));
        assertThat(refusal.failures())
                .containsOnlyKeys(1)
                .extractingByKey(1)
                .isInstanceOf(UniqueViolationException.class);
        assertThat(counts()).containsExactly(11, 2, 3);
        stocks.save(with(values.get(2), "code", "other"));
        assertThat(counts()).containsExactly(11, 2, 13);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    @NeedsRealServer("transactions")
    @Tag(Deployment.TRANSACTIONS)
    void aPushIsMergedWithAnothersAndMadeOnce(boolean inTransaction) {
        Model<Doc> lists = model(numbered().path("l", array(int32())));
        List<Doc> docs = Stream.of(1, 2, 3)
                .map(id -> lists.create(Map.of("_id", id)).push("l", 1))
                .toList();
        things.updateOne(eq(2), push("l", 0));
        if (inTransaction) {
            odm.transaction(() -> lists.saveAll(docs));
        } else {
            lists.saveAll(docs);
        }
        assertThat(stored()).map(each -> each.get("l")).hasToString("[[1], [0, 1], [1]]");
        assertThat(docs).noneMatch(Doc::isModified);
    }

    @ParameterizedTest
    @EnumSource
    @NeedsRealServer("transactions")
    @Tag(Deployment.TRANSACTIONS)
    void anAbortPutsTheValuesBack(Kind kind) {
        Model<Object> stocks = stocks(kind);
        List<Object> values = raised(stocks);
        assertThatThrownBy(() -> odm.transaction(() -> {
                    assertThat(stocks.saveAll(values)).hasSize(3);
                    throw new ArithmeticException();
                }))
                .isInstanceOf(ArithmeticException.class);
        assertThat(counts()).containsExactly(1, 2, 3);
        stocks.saveAll(values, enforceSchema());
        assertThat(counts()).containsExactly(11, 12, 13);
    }

    @ParameterizedTest
    @EnumSource(names = {"RECORD", "CLASS"})
    void twoObjectsWithOneIdAreRefused(Kind kind) {
        Model<Object> stocks = stocks(kind);
        assertThatThrownBy(() -> stocks.saveAll(
                        List.of(raised(stocks).get(0), raised(stocks).get(0))))
                .hasMessageContaining("two objects with the id 1");
    }
}
