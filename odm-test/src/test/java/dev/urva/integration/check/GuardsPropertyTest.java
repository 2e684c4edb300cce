package dev.urva.integration.check;

import static com.mongodb.client.model.Filters.empty;
import static dev.urva.mongo.Options.enforceSchema;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.date;
import static dev.urva.schema.Types.decimal;
import static dev.urva.schema.Types.float64;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.int64;
import static dev.urva.schema.Types.map;
import static dev.urva.schema.Types.number;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.mongodb.MongoServerException;
import com.mongodb.WriteConcern;
import com.mongodb.client.MongoCollection;
import dev.urva.error.FieldError;
import dev.urva.error.ValidationException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Deployment;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.schema.ArrayType;
import dev.urva.schema.NumberType;
import dev.urva.schema.PathType;
import dev.urva.schema.PlainType;
import dev.urva.schema.Schema;
import dev.urva.schema.StringType;
import dev.urva.test.NeedsRealServer;
import jakarta.validation.constraints.DecimalMax;
import jakarta.validation.constraints.DecimalMin;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotEmpty;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Pattern;
import jakarta.validation.constraints.Positive;
import jakarta.validation.constraints.PositiveOrZero;
import jakarta.validation.constraints.Size;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.RawBsonDocument;
import org.bson.codecs.BsonDocumentCodec;
import org.bson.json.JsonMode;
import org.bson.json.JsonWriterSettings;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Runs seeded random updates three ways: under guards, after a preview, and through the plain driver followed by validation.
 * A {@code Doc} gets random rules in each round. {@code -Durva.test.rounds=N} makes it longer.
 */
@Tag(Deployment.STANDALONE)
@NeedsRealServer("pipeline updates and collations")
class GuardsPropertyTest extends DatabaseTest {
    private static final int ROUNDS = Integer.getInteger("urva.test.rounds", 10);
    private static final int STEPS = 100;
    private static final JsonWriterSettings EXTENDED =
            JsonWriterSettings.builder().outputMode(JsonMode.EXTENDED).build();

    private static final String VALID = """
    {_id: 1, i: 1, l: NumberLong(1), d: 0.2, n: 1, c: NumberDecimal('1'), s: 'a', at: {$date: 1000}, sub: {n: 1, s: 'a'},
     m: {k: 1}, nums: [1, 2], tags: ['a', 'b'], items: [{n: 1, s: 'a'}, {n: 2, s: 'b'}]}""";

    record Item(
            @NotNull @Max(5) Integer n,
            @Size(max = 1) String s,
            @Size(max = 2) List<Integer> list) {}

    record Thing(
            int id,
            @Min(0) @Max(5) Integer i,
            @Min(-1) Short small,
            @NotNull @PositiveOrZero Long l,
            @Positive @DecimalMax("0.3") Double d,

            @DecimalMin("0") @DecimalMax(value = "0.7", inclusive = false)
            Float f,

            @Max(4) Number n,
            @Positive @DecimalMax("2.5") BigDecimal c,
            @Size(min = 1, max = 2) String s,
            Instant at,
            Item sub,
            @Size(min = 1, max = 2) Map<String, @NotNull @Min(0) Integer> m,
            Map<String, Item> byName,
            @Size(min = 2, max = 3) List<@NotNull @Max(5) Integer> nums,
            @NotEmpty @Size(max = 2) Set<@Pattern(regexp = "[a-z]*") String> tags,
            @Size(min = 1, max = 3) List<Item> items) {}

    static class MutableItem {
        @NotNull
        @Max(5)
        Integer n;

        @Size(max = 1)
        String s;

        @Size(max = 2)
        List<Integer> list;
    }

    static class MutableThing {
        int id;

        @Min(0)
        @Max(5)
        Integer i;

        @Min(-1)
        Short small;

        @NotNull
        @PositiveOrZero
        Long l;

        @Positive
        @DecimalMax("0.3")
        Double d;

        @DecimalMin("0")
        @DecimalMax(value = "0.7", inclusive = false)
        Float f;

        @Max(4)
        Number n;

        @Positive
        @DecimalMax("2.5")
        BigDecimal c;

        @Size(min = 1, max = 2)
        String s;

        Instant at;
        MutableItem sub;

        @Size(min = 1, max = 2)
        Map<String, @NotNull @Min(0) Integer> m;

        Map<String, MutableItem> byName;

        @Size(min = 2, max = 3)
        List<@NotNull @Max(5) Integer> nums;

        @NotEmpty
        @Size(max = 2)
        Set<@Pattern(regexp = "[a-z]*") String> tags;

        @Size(min = 1, max = 3)
        List<MutableItem> items;
    }

    /** What a way made of an update: its counts or the kind of its refusal, and the bytes that it left. */
    private record Result(String answer, Map<String, String> errors, List<ByteBuffer> stored) {
        boolean isWritten() {
            return answer.startsWith("written");
        }

        @Override
        public String toString() {
            return answer + " " + errors + " "
                    + stored.stream()
                            .map(Bytes::tree)
                            .map(each -> each.toJson(EXTENDED))
                            .toList();
        }
    }

    private Random random;

    private <S extends PathType<?, ?>> S maybe(S type, UnaryOperator<S> rule) {
        return random.nextInt(3) == 0 ? rule.apply(type) : type;
    }

    private <V extends Number> NumberType<V> bounded(NumberType<V> type) {
        Number min = List.<Number>of(0, 0.1, -1, new BigDecimal("0.2")).get(random.nextInt(4));
        Number max = List.<Number>of(3, 4.5, 2147483647L, 1e300).get(random.nextInt(4));
        return maybe(maybe(type, t -> t.min(min)), t -> t.max(max));
    }

    private NumberType<Integer> anyInt() {
        return maybe(maybe(bounded(int32()), NumberType::required), t -> t.oneOf(1, 2, 3));
    }

    private StringType anyText() {
        return maybe(maybe(maybe(string(), t -> t.match("^[a-z]+$")), t -> t.maxLength(2)), StringType::required);
    }

    private <E> ArrayType<E> sized(PathType<E, ?> element) {
        return maybe(
                maybe(array(element).noDefault(), t -> t.minSize(random.nextInt(1, 3))),
                t -> t.maxSize(random.nextInt(2, 4)));
    }

    private Schema.Builder anySchema(long seed) {
        random = new Random(seed);
        Schema item = embedded()
                .withoutVersionKey()
                .path("n", anyInt())
                .path("s", anyText())
                .path("list", sized(int32()))
                .build();
        return numbered()
                .withoutVersionKey()
                .path("i", anyInt())
                .path("small", bounded(int32()))
                .path("l", bounded(int64()))
                .path("d", bounded(float64()))
                .path("f", bounded(float64()))
                .path("n", maybe(bounded(number()), t -> t.oneOf(1, 1.5, 2)))
                .path("c", bounded(decimal()))
                .path("s", anyText())
                .path(
                        "at",
                        maybe(
                                maybe(date(), t -> t.min(Instant.ofEpochMilli(1000))),
                                t -> t.max(Instant.ofEpochMilli(1001))))
                .path("sub", maybe(subdocument(item), PlainType::required))
                .path("m", map(anyInt()))
                .path("byName", map(subdocument(item)))
                .path("nums", maybe(sized(anyInt()), ArrayType::required))
                .path("tags", sized(anyText()))
                .path("items", sized(subdocument(item)));
    }

    @ParameterizedTest
    @EnumSource
    void theThreeWaysAgree(Kind kind) {
        // Waiting for the journal in each of some thousand writes would take minutes.
        things = things.withWriteConcern(WriteConcern.W1);
        odm = Odm.builder(odm.database().withWriteConcern(WriteConcern.W1))
                .checking(enforceSchema())
                .build();
        Map<String, Integer> seen = new TreeMap<>();
        for (int round = 0; round < ROUNDS; round++) {
            long seed = 1000L * round + kind.name().length();
            Shape shape = Shape.of(Thing.class, MutableThing.class, () -> anySchema(seed));
            Model<Object> guarded = model(kind, shape);
            Model<Object> previewed = model(
                    kind,
                    shape.forDoc(builder -> builder.path("other", string().requiredWhen(self -> false)))
                            .forTyped(builder -> builder.validate("other", value -> true, "is never broken")));
            random = new Random(seed);
            run(kind, round, guarded, previewed, seen);
        }

        assertThat(seen)
                .as("cases of each sort")
                .containsKeys("written", "invalid", "refused by the server", "no match", "GUARDS in one command")
                .containsKeys(
                        Stream.of(RandomCall.Form.values()).map(Enum::name).toArray(String[]::new));
        assertThat(seen.get("GUARDS in one command"))
                .as("%s", seen)
                .isGreaterThan(2 * seen.getOrDefault("GUARDS in more", 0));
    }

    private void run(Kind kind, int round, Model<Object> guarded, Model<Object> previewed, Map<String, Integer> seen) {
        RandomUpdates updates = new RandomUpdates(random);
        BsonDocument state = json(VALID);
        BsonDocument other = state;
        for (int step = 0; step < STEPS; step++) {
            state = settled(guarded, state, updates.anySetting());
            other = random.nextInt(5) == 0 ? state : other;
            RandomCall call = RandomCall.of(random, updates, json(VALID));
            // A single value that is about to change may be faulty; faults elsewhere may go unnoticed.
            String path = call.form() == RandomCall.Form.BY_ID ? RandomUpdates.pathOf(call.operators()) : "";
            boolean spoils = random.nextInt(3) == 0
                    && Set.of("i", "small", "l", "d", "f", "n", "c", "s", "at", "sub")
                            .contains(path);
            BsonDocument first = spoils ? applied(state, updates.setting(path)) : state;
            List<BsonDocument> before = call.form() == RandomCall.Form.BY_ID
                    ? List.of(first)
                    : List.of(first, other.clone().append("_id", new BsonInt32(2)));
            if (catchThrowable(() -> call.explain(previewed)) != null) {
                continue; // An operand cannot be cast.
            }
            Result plain = plain(guarded, before, () -> call.through(things));
            Result afterPreview = result(before, () -> call.through(previewed));
            List<String> commands = new ArrayList<>();
            Result underGuards = result(before, () -> {
                String[] answer = new String[1];
                commands.addAll(namesOf(() -> answer[0] = call.through(guarded)));
                return answer[0];
            });

            String what = call + " on " + before + " in round " + round;
            if (!afterPreview.equals(plain) && goesByLoadedValue(kind, call, before, plain)) {
                assertThat(errorsOf(guarded).keySet())
                        .as(what)
                        .matches(paths -> paths.isEmpty() || !underGuards.isWritten());
                if (catchThrowable(() -> call.explain(guarded)) == null) {
                    assertThat(underGuards).as(what).isEqualTo(afterPreview);
                }
                continue;
            }
            // The server's own updateMany keeps what it wrote before it failed, even if that is invalid.
            if (call.form() == RandomCall.Form.MANY && plain.answer().equals("refused by the server")) {
                assertThat(List.of(afterPreview, underGuards)).as(what).noneMatch(Result::isWritten);
                assertThat(errorsOf(guarded)).as(what).isEmpty();
                continue;
            }
            assertThat(afterPreview).as(what).isEqualTo(plain);
            // Plain values are checked before the server is asked for a match.
            if (!(!plain.isWritten()
                    && underGuards.answer().equals("invalid")
                    && catchThrowable(() -> call.explain(guarded)) != null)) {
                assertThat(underGuards).as(what).isEqualTo(plain);
            }
            seen.merge(plain.isWritten() ? "written" : plain.answer(), 1, Integer::sum);
            if (plain.isWritten()) {
                assertThat(commands).as(what).doesNotContain("commitTransaction");
                seen.merge(call.form().name(), 1, Integer::sum);
                if (call.form() != RandomCall.Form.MANY) {
                    seen.merge(
                            call.explain(guarded) + (commands.size() == 1 ? " in one command" : " in more"),
                            1,
                            Integer::sum);
                }
                state = Bytes.tree(plain.stored().get(0));
            }
        }
    }

    /** Whether the plain driver makes an object of an absent list, or meets or stores a null that a class takes for absent. */
    private static boolean goesByLoadedValue(Kind kind, RandomCall call, List<BsonDocument> before, Result plain) {
        String update = call.operators().toJson() + call.stages();
        return plain.errors().values().stream().anyMatch(error -> error.startsWith("Array: Cast"))
                || (kind != Kind.DOC
                        && (update.contains("null")
                                || Stream.concat(
                                                before.stream(),
                                                plain.stored().stream().map(Bytes::tree))
                                        .flatMap(document -> document.entrySet().stream())
                                        .filter(field -> update.matches(".*[\"$]" + field.getKey() + "[\".].*"))
                                        .anyMatch(field -> new BsonDocument("v", field.getValue())
                                                .toJson()
                                                .contains(": null"))));
    }

    /** Returns the state after a setting, if that is valid. */
    private BsonDocument settled(Model<Object> model, BsonDocument state, BsonDocument setting) {
        BsonDocument changed = applied(state, setting);
        return errorsOf(model).isEmpty() ? changed : state;
    }

    private BsonDocument applied(BsonDocument state, BsonDocument setting) {
        return Bytes.tree(
                result(List.of(state), () -> things.updateOne(empty(), setting).toString())
                        .stored()
                        .get(0));
    }

    private Result plain(Model<Object> model, List<BsonDocument> before, Supplier<String> write) {
        Result result = result(before, write);
        Map<String, String> errors = result.isWritten() ? errorsOf(model) : Map.of();
        return errors.isEmpty()
                ? result
                : new Result("invalid", errors, before.stream().map(Bytes::of).toList());
    }

    private static Map<String, String> errorsOf(Model<Object> model) {
        return model.audit().toList().stream()
                .findFirst()
                .map(found -> described(found.errors()))
                .orElse(Map.of());
    }

    private static Map<String, String> described(Map<String, FieldError> errors) {
        Map<String, String> described = new TreeMap<>();
        errors.forEach((path, error) -> described.put(path, error.kind() + ": " + error.message()));
        return described;
    }

    private Result result(List<BsonDocument> before, Supplier<String> write) {
        MongoCollection<BsonDocument> documents = things.withDocumentClass(BsonDocument.class);
        documents.deleteMany(empty());
        documents.insertMany(before);
        String answer;
        Map<String, String> errors = Map.of();
        try {
            answer = write.get();
        } catch (ValidationException e) {
            answer = "invalid";
            errors = described(e.errors());
        } catch (MongoServerException e) {
            answer = "refused by the server";
        }
        return new Result(answer, errors, documents.find().map(Bytes::of).into(new ArrayList<>()));
    }

    private static final class Bytes {
        static ByteBuffer of(BsonDocument document) {
            return new RawBsonDocument(document, new BsonDocumentCodec())
                    .getByteBuffer()
                    .asNIO();
        }

        static BsonDocument tree(ByteBuffer bytes) {
            return new RawBsonDocument(bytes.array(), bytes.arrayOffset(), bytes.limit())
                    .decode(new BsonDocumentCodec());
        }
    }
}
