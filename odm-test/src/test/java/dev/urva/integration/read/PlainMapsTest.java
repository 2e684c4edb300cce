package dev.urva.integration.read;

import static com.mongodb.client.model.Aggregates.match;
import static com.mongodb.client.model.Filters.elemMatch;
import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Filters.expr;
import static com.mongodb.client.model.Filters.in;
import static com.mongodb.client.model.Filters.not;
import static com.mongodb.client.model.Updates.combine;
import static com.mongodb.client.model.Updates.pull;
import static com.mongodb.client.model.Updates.push;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.mongo.Fields.asStored;
import static dev.urva.mongo.Options.arrayFilters;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.BasicDBObject;
import com.mongodb.client.model.Aggregates;
import dev.urva.error.ValidationException;
import dev.urva.hook.Event;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Kind;
import dev.urva.mongo.Model;
import dev.urva.test.NeedsRealServer;
import java.util.List;
import java.util.Map;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.bson.Document;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@NeedsRealServer("its operators")
class PlainMapsTest extends DatabaseTest {
    private static final String STORED = "{_id: 1, name: 'tea', lines: [{sku: 'a', qty: 1}], notes: {a: '$5'}}";
    private static final Map<String, Object> ANY = Map.of("$ne", "");

    @ParameterizedTest
    @EnumSource
    void aMapNeverActsAsAnOperator(Kind kind) {
        store(STORED);
        Model<Object> orders =
                model(kind, UnknownPathsTest.ORDER.pre(Event.UPDATE_MANY, query -> query.set("name", ANY)));
        List<ThrowingCallable> calls = List.of(
                () -> orders.findOne(eq("name", ANY)),
                () -> orders.findById(ANY),
                () -> orders.deleteMany(not(eq("name", ANY))),
                () -> orders.deleteMany(asStored(eq("name", ANY))),
                () -> orders.deleteMany(in("name", List.of(ANY))),
                () -> orders.deleteMany(new Document("name", ANY)),
                () -> orders.deleteMany(new BasicDBObject("name", ANY)),
                () -> orders.deleteMany(new Document("$or", List.of(new BasicDBObject("name", ANY)))),
                () -> orders.deleteMany(new Document("$or", List.of(Map.of("name", new Document(ANY))))),
                () -> orders.deleteMany(elemMatch("lines", eq("sku", ANY))),
                () -> orders.deleteMany(expr(new Document("$eq", List.of("$name", Map.of("$concat", "$name"))))),
                () -> orders.updateOne(empty(), pull("lines", Map.of("sku", ANY))),
                () -> orders.updateOne(empty(), push("lines", Map.of("$each", List.of(), "$slice", 0))),
                () -> orders.updateOne(empty(), set("name", ANY)),
                () -> orders.updateOne(empty(), set("lines.$[e].qty", 0), arrayFilters(eq("e.sku", ANY))),
                () -> orders.updateOne(empty(), List.of(set("notes", Map.of("a", "$name")))),
                () -> orders.updateMany(empty(), set("notes.b", "c")),
                () -> orders.aggregate(List.of(match(eq("name", ANY))), Document.class));
        calls.forEach(call -> assertThatThrownBy(call, "call %d", calls.indexOf(call))
                .isInstanceOf(ValidationException.class)
                .hasMessageFindingMatch("Cast to|A plain Map"));
        assertThatThrownBy(() -> orders.aggregate(List.of(Aggregates.group(Map.of("n", "$name"))), Document.class))
                .hasMessageContainingAll("A plain Map", "write it as a Document");
        assertStored(STORED);
    }

    @ParameterizedTest
    @EnumSource
    void aMapIsStillAValueAndADocumentAnOperator(Kind kind) {
        store(STORED);
        Model<Object> orders = model(kind, UnknownPathsTest.ORDER);
        assertThat(orders.count(eq("name", new Document(ANY)))).isEqualTo(1);
        assertThat(orders.count(new BasicDBObject("name", new BasicDBObject(ANY))))
                .isEqualTo(1);
        assertThat(orders.count(not(eq("notes", Map.of("a", "$5"))))).isZero();
        orders.updateOne(
                empty(),
                combine(
                        new Document("$set", Map.of("name", "$6")),
                        new Document("$set", Map.of("notes", Map.of("b", "$7"))),
                        pull("lines", Map.of("sku", "a"))));
        assertThat(stored().get(0))
                .containsEntry("name", "$6")
                .containsEntry("notes", new Document("b", "$7"))
                .containsEntry("lines", List.of());
    }
}
