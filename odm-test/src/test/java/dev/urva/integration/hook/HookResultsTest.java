package dev.urva.integration.hook;

import static com.mongodb.client.model.Filters.empty;
import static dev.urva.integration.support.Values.get;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.urva.hook.Event;
import dev.urva.hook.Query;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Stocks;
import dev.urva.mongo.Model;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A post hook may read a query's stream, and the caller still gets all of it. */
class HookResultsTest extends DatabaseTest {
    @ParameterizedTest
    @EnumSource
    void onlyWhatIsReadIsLoaded(Kind kind) {
        store("{_id: 1}", "{_id: 2}", "{_id: 3}");
        List<Object> loaded = new ArrayList<>();
        List<Object> heard = new ArrayList<>();
        Consumer<Query> peek = query -> {
            try (Stream<?> result = (Stream<?>) query.result()) {
                result.limit(1).forEach(each -> heard.add(get(each, "_id")));
            }
        };
        Model<Object> stocks = model(
                kind,
                Stocks.SHAPE
                        .post(Event.LOAD, each -> loaded.add(get(each, "_id")))
                        .post(Event.FIND, peek)
                        .post(Event.FIND, peek));
        try (Stream<Object> found = stocks.find(empty())) {
            assertThat(List.of(heard, loaded)).containsExactly(List.of(1, 1), List.of(1));
            assertThat(found.map(each -> get(each, "_id"))).containsExactly(1, 2, 3);
        }
        assertThat(loaded).containsExactly(1, 2, 3);
    }

    @ParameterizedTest
    @EnumSource
    void aHookMayReadAllButNotLater(Kind kind) {
        store("{_id: 1}", "{_id: 2}");
        List<Stream<?>> kept = new ArrayList<>();
        Model<Object> stocks = model(kind, Stocks.SHAPE.post(Event.AGGREGATE, query -> {
            assertThat(((Stream<?>) query.result()).count()).isEqualTo(2);
            kept.add((Stream<?>) query.result());
        }));
        Stream<BsonDocument> found = stocks.aggregate(List.of(), BsonDocument.class);
        assertThatThrownBy(kept.get(0)::toList).isInstanceOf(IllegalStateException.class);
        assertThat(found).hasSize(2);
    }
}
