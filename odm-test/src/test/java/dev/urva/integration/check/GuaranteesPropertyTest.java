package dev.urva.integration.check;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Updates.addToSet;
import static com.mongodb.client.model.Updates.inc;
import static com.mongodb.client.model.Updates.mul;
import static com.mongodb.client.model.Updates.pull;
import static com.mongodb.client.model.Updates.push;
import static com.mongodb.client.model.Updates.rename;
import static com.mongodb.client.model.Updates.set;
import static com.mongodb.client.model.Updates.unset;
import static dev.urva.mongo.Options.enforceSchema;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.map;
import static dev.urva.schema.Types.number;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.ReplaceOptions;
import com.mongodb.client.model.Updates;
import dev.urva.document.Doc;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.mongo.Model;
import dev.urva.schema.NumberType;
import dev.urva.schema.PathType;
import dev.urva.schema.PlainType;
import dev.urva.schema.Schema;
import dev.urva.schema.StringType;
import dev.urva.test.NeedsRealServer;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.bson.Document;
import org.bson.conversions.Bson;
import org.junit.jupiter.api.Test;

/** Over seeded random schemas and updates, the plain driver shows the outcome, and both guarantees must judge it as a save would. */
@NeedsRealServer("transactions and validators")
class GuaranteesPropertyTest extends DatabaseTest {
    private final Random random = new Random(6);

    @SafeVarargs
    private <V> V any(V... choices) {
        return choices[random.nextInt(choices.length)];
    }

    private <S extends PathType<?, ?>> S maybe(S type, UnaryOperator<S> rule) {
        return random.nextInt(3) == 0 ? rule.apply(type) : type;
    }

    private NumberType<Number> anyNumber() {
        return maybe(
                maybe(maybe(maybe(number(), t -> t.min(any(0, 0.5))), t -> t.max(any(3, 4.5))), NumberType::required),
                t -> t.oneOf(1, 2, 4));
    }

    private StringType anyText() {
        return maybe(
                maybe(
                        maybe(maybe(string(), t -> t.minLength(2)), t -> t.maxLength(3)),
                        t -> t.match(any("^[a-c]+$", "(?i)^a.", "b|\\d"))),
                StringType::required);
    }

    private Schema anySchema(boolean crossField) {
        Schema item = embedded().path("n", anyNumber()).path("s", anyText()).build();
        return numbered()
                .path("a", anyNumber())
                .path(
                        "b",
                        crossField
                                ? anyNumber().validate((b, self) -> b == null || !b.equals(self.get("a")))
                                : anyNumber())
                .path("s", anyText())
                .path("g.n", anyNumber())
                .path("g.s", anyText())
                .path("sub", maybe(subdocument(item), PlainType::required))
                .path("m", map(anyNumber()))
                .path("list", maybe(maybe(array(anyNumber()).noDefault(), t -> t.minSize(1)), t -> t.maxSize(2)))
                .withoutVersionKey()
                .build();
    }

    private Bson anyUpdate() {
        String number = any("a", "b", "g.n", "sub.n", "m.k", "list.0");
        String text = any("s", "g.s", "sub.s");
        int n = random.nextInt(-2, 6);
        return any(
                set(number, any(n, n, null)),
                set(text, any("", "a", "AB", "abc", "abcd", "ab\n", "a\r", "x1", null)),
                inc(number, n),
                mul(number, any(-1, 2, 0.5)),
                Updates.min(number, n),
                Updates.max(number, n),
                unset(any(number, text, "sub", "g", "list")),
                push("list", n),
                addToSet("list", n),
                pull("list", n),
                Updates.popLast("list"),
                rename(any("a", "b"), "m.r"),
                set("sub", new Document("n", n)));
    }

    @Test
    void onlyAndAllValidOutcomesAreStored() {
        MongoCollection<Document> scratch = odm.database().getCollection("scratches");
        Document valid = Document.parse(
                "{_id: 1, a: 1, b: 2, s: 'ab', g: {n: 1, s: 'ab'}, sub: {n: 2, s: 'ab'}, m: {k: 1}, list: [1, 2]}");
        int[] counts = new int[2];
        for (int round = 0; round < 40; round++) {
            boolean crossField = round % 2 == 0;
            Schema schema = anySchema(crossField);
            Model<Doc> enforced = odm.model("Thing", schema);
            Model<Doc> guarded = odm.model("Guard", schema);
            assertThat(guarded.syncValidator().unexported()).hasSize(crossField ? 1 : 0);
            things.replaceOne(empty(), valid, new ReplaceOptions().upsert(true));
            for (int step = 0; step < 25; step++) {
                Document before = stored().get(0);
                Bson update = anyUpdate();
                scratch.replaceOne(empty(), before, new ReplaceOptions().upsert(true));
                if (catchThrowable(() -> scratch.updateOne(empty(), update)) != null) {
                    continue;
                }
                // The plain driver makes an object where a position is set in no list.
                if (scratch.find().first().get("list") instanceof Document) {
                    scratch.replaceOne(empty(), new Document(before).append("list", List.of()));
                    scratch.updateOne(empty(), update);
                }
                Document outcome = scratch.find().first();
                boolean isValid = schema.newDocument(outcome).validateSync().isValid();
                Throwable refusal = catchThrowable(() -> enforced.updateOne(empty(), update, enforceSchema()));
                assertThat(refusal == null)
                        .as("%s on %s: %s", update, before, refusal)
                        .isEqualTo(isValid);
                assertThat(schema.newDocument(stored().get(0)).toMap())
                        .isEqualTo(
                                schema.newDocument(isValid ? outcome : before).toMap());
                boolean serverAccepts = catchThrowable(() -> odm.database()
                                .getCollection("guards")
                                .replaceOne(empty(), outcome, new ReplaceOptions().upsert(true)))
                        == null;
                if (isValid || !crossField) {
                    assertThat(serverAccepts)
                            .as("%s under %s", outcome, schema.toJsonSchema())
                            .isEqualTo(isValid);
                }
                counts[isValid ? 0 : 1]++;
            }
        }
        assertThat(IntStream.of(counts)).as("valid and invalid outcomes").allMatch(count -> count > 150);
    }
}
