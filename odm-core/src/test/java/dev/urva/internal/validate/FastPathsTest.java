package dev.urva.internal.validate;

import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.binary;
import static dev.urva.schema.Types.bool;
import static dev.urva.schema.Types.date;
import static dev.urva.schema.Types.decimal;
import static dev.urva.schema.Types.float64;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.int64;
import static dev.urva.schema.Types.map;
import static dev.urva.schema.Types.mixed;
import static dev.urva.schema.Types.number;
import static dev.urva.schema.Types.objectId;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static dev.urva.schema.Types.uuid;
import static org.assertj.core.api.Assertions.assertThat;

import dev.urva.document.Doc;
import dev.urva.error.ValidationResult;
import dev.urva.internal.cast.Caster;
import dev.urva.internal.codec.Decoder;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.codec.PlanCodec;
import dev.urva.internal.codec.Reading;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.rule.Checks;
import dev.urva.schema.ClassSchema;
import dev.urva.schema.Schema;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Size;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.BsonDbPointer;
import org.bson.BsonDocument;
import org.bson.RawBsonDocument;
import org.bson.codecs.BsonDocumentCodec;
import org.bson.types.ObjectId;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The compiled screen must agree with the plain walk, and the byte codecs with the driver's reader and writer. */
class FastPathsTest {
    private static final Object[] VALUES = {
        null,
        0,
        3,
        9,
        -1,
        2.5,
        1L << 40,
        "",
        "ab",
        "é",
        "😀",
        "\ud800",
        "12345",
        true,
        Instant.EPOCH,
        new ObjectId(),
        UUID.randomUUID(),
        new BigDecimal("1.50"),
        new byte[] {1},
        List.of(),
        List.of(1, 9),
        Arrays.asList(1, null),
        Map.of(),
        Map.of("n", 3),
        Map.of("n", -1, "other", "x"),
        List.of(Map.of("n", 1), Map.of())
    };

    private final Random random = new Random(8);

    private static Schema schema() {
        Schema item = Schema.builder()
                .withoutId()
                .path("n", int32().required().min(0))
                .build();
        return Schema.builder()
                .withoutId()
                .path("i", int64().min(0).max(5))
                .path("n", number().notNull().max(4.5))
                .path("s", string().minLength(2).match("^[a-z]{2}$"))
                .path("e", string().oneOf("ab"))
                .path("d", date())
                .path("b", bool())
                .path("f", float64())
                .path("o", objectId())
                .path("u", uuid())
                .path("c", decimal())
                .path("y", binary())
                .path("g.n", number().min(1))
                .path("list", array(int32().required().max(5)).maxSize(1))
                .path("map", map(int32().required().min(0)))
                .path("any", mixed())
                .path("sub", subdocument(item))
                .path("items", array(subdocument(item)))
                .build();
    }

    private Map<String, Object> anyInput(Plan plan) {
        List<String> names = new ArrayList<>(plan.spec.paths.keySet());
        Map<String, Object> input = new HashMap<>();
        for (int i = 0; i < 2; i++) {
            input.put(names.get(random.nextInt(names.size())), VALUES[random.nextInt(VALUES.length)]);
        }
        return input;
    }

    @Test
    void theScreenVouchesOnlyForWhatTheWalkAccepts() {
        int vouched = 0;
        Schema screened = schema();
        Plan plan = ((Plan.Source) screened).plan();
        CompiledValidator screen = new CompiledValidator(plan);
        for (int i = 0; i < 5000; i++) {
            Map<String, Object> input = anyInput(plan);
            Doc doc = screened.newDocument(input);
            ValidationResult walked = schema().newDocument(input).validateSync();
            assertThat(screen.passes(doc) && !walked.isValid()).as("%s", input).isFalse();
            assertThat(doc.validateSync()).hasToString(walked.toString());
            vouched += screen.passes(doc) ? 1 : 0;
        }
        assertThat(vouched).isBetween(200, 4800);
    }

    @Test
    void aLateRuleOutdatesTheScreen() {
        Schema schema = schema();
        Doc doc = schema.newDocument(Map.of());
        assertThat(IntStream.rangeClosed(0, 2 * CompiledValidator.WALKS_BEFORE_COMPILING))
                .allMatch(i -> doc.validateSync().isValid());
        schema.path("b").required();
        assertThat(doc.validateSync().errors()).containsOnlyKeys("b");
    }

    @Test
    void bytesAndStreamsAgreeOnAnyStoredDocument() {
        Plan plan = ((Plan.Source) schema()).plan();
        PlanCodec<Doc> codec = new PlanCodec<>(plan, Doc.class, "things");
        BsonDocument rare = BsonDocument.parse(
                        "{r: /a/i, t: Timestamp(1, 2), k: MinKey(), j: {$code: 'f'}, w: {$code: 'f', $scope: {}}}")
                .append("p", new BsonDbPointer("a", new ObjectId()));
        for (int i = 0; i < 5000; i++) {
            BsonDocument stored = Encoder.toBson(MixedNode.PLAIN, Caster.cast(MixedNode.PLAIN, anyInput(plan), 0))
                    .asDocument();
            if (i % 10 == 0) {
                stored.putAll(rare);
            }
            RawBsonDocument raw = new RawBsonDocument(stored, new BsonDocumentCodec());
            Doc fast = raw.decode(codec);
            BsonDocument read = raw.decode(new BsonDocumentCodec());
            // A single value is read here through the driver's classes, and in a document straight from the bytes.
            plan.spec.paths.forEach((name, node) -> {
                if (node instanceof ScalarNode && read.containsKey(name)) {
                    Object single = Miscast.visible(Decoder.read(node, read.get(name), Reading.LOAD));
                    assertThat(fast.get(name))
                            .as("%s in %s", name, read)
                            .isEqualTo(single == NoValue.ABSENT ? null : single);
                }
            });
            RawBsonDocument written = new RawBsonDocument(fast, codec);
            BsonDocument tree = written.decode(new BsonDocumentCodec());
            assertThat(written.getByteBuffer().asNIO())
                    .isEqualTo(new RawBsonDocument(tree, new BsonDocumentCodec())
                            .getByteBuffer()
                            .asNIO());
            assertThat(written.decode(codec).toMap()).isEqualTo(fast.toMap());
            assertThat(Encoder.toBson(MixedNode.PLAIN, Decoder.read(MixedNode.PLAIN, read, Reading.LOAD)))
                    .isEqualTo(read);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "\\d{5}",
                "[a-c]{2}-\\d{1,3}",
                "[^a]+",
                "a?b",
                "ab?",
                "a{2,}",
                "\\w*",
                "a{2}?",
                "a|b",
                "a\\.b",
                "a.",
                "[a-]b{0}",
                "\\D{0}a"
            })
    void aPatternConstraintMatchesTheWholeText(String regex) {
        Pattern pattern = Pattern.compile(regex);
        Checks.Matches check = new Checks.Matches(pattern, true);
        for (int i = 0; i < 20_000; i++) {
            String text = random.ints(random.nextInt(7), 0, 6)
                    .mapToObj(n -> "ab1-.é".substring(n, n + 1))
                    .collect(Collectors.joining());
            assertThat(check.test(text, path -> null))
                    .as(text)
                    .isEqualTo(pattern.matcher(text).matches());
        }
    }

    @Test
    void aCustomRuleRunsOnceWithOrWithoutTheScreen() {
        List<Object> seen = new ArrayList<>();
        Schema item = Schema.builder()
                .withoutId()
                .path("n", int32().min(0).validate(n -> seen.add(n) && n != 7))
                .build();
        Schema schema = Schema.builder()
                .withoutId()
                .path("byName", map(subdocument(item)))
                .path("last", int32().max(5))
                .build();
        for (int i = 0; i < 4 * CompiledValidator.WALKS_BEFORE_COMPILING; i++) {
            int n = random.nextInt(-1, 9);
            int last = random.nextInt(8);
            seen.clear();
            ValidationResult result =
                    schema.newDocument(Map.of("byName.k.n", n, "last", last)).validateSync();
            assertThat(seen).isEqualTo(n < 0 ? List.of() : List.of(n));
            assertThat(result.errors().containsKey("byName.k.n")).isEqualTo(n < 0 || n == 7);
            assertThat(result.errors().containsKey("last")).isEqualTo(last > 5);
        }
    }

    record Line(@Min(0) int n, String note) {}

    record Basket(Line first, List<Line> lines, Map<String, Integer> counts, Basket next) {}

    /** A new schema walks, and one that has been used enough runs its compiled rules. */
    @Test
    void compiledCustomRulesRunOnceEachAndGiveTheErrorsOfTheWalk() {
        List<Object> seen = new ArrayList<>();
        Supplier<ClassSchema<Basket>> schemas = () -> {
            ClassSchema<Basket> schema = ClassSchema.builder(Basket.class)
                    .validate(
                            "first",
                            basket -> seen.add("whole") && basket.lines().size() < 3,
                            "has too many")
                    .build();
            schema.schema().path("lines").validate(lines -> seen.add("lines"));
            schema.schema().path("lines.$.n", Integer.class).validate(n -> seen.add(n) && 12 / (n - 3) > -12);
            schema.schema().path("first.note", String.class).validate(note -> seen.add(note) && !note.isEmpty());
            schema.schema().path("counts.$*", Integer.class).validate(n -> seen.add(n) && n != 1);
            return schema;
        };
        ClassSchema<Basket> compiled = schemas.get();
        Supplier<Line> lines = () -> new Line(
                random.nextInt(-1, 12), Arrays.asList(null, "", "a", "b").get(random.nextInt(4)));
        List<Basket> baskets = Stream.generate(() -> new Basket(
                        random.nextBoolean() ? lines.get() : null,
                        Stream.generate(lines).limit(random.nextInt(4)).toList(),
                        Map.of("k", random.nextInt(6)),
                        null))
                .limit(2 * CompiledValidator.WALKS_BEFORE_COMPILING)
                .toList();
        List<String> walked = new ArrayList<>();
        for (Basket basket : baskets) {
            seen.clear();
            walked.add(schemas.get().validateSync(basket) + " " + seen);
        }
        baskets.forEach(compiled::validateSync);

        assertThat(baskets)
                .map(basket -> {
                    seen.clear();
                    return compiled.validateSync(basket) + " " + seen;
                })
                .isEqualTo(walked);
        assertThat(CompiledCustomRules.of(((Plan.Source) compiled.schema()).plan()))
                .isNotNull();
    }

    sealed interface Payment {}

    record Card(@Size(min = 2) String number) implements Payment {}

    record Cash(@Min(0) int cents, Instant at) implements Payment {}

    record Till(Map<@Size(max = 3) String, @NotNull Payment> payments) {}

    @Test
    void theScreenKnowsMapsAndSubtypes() {
        CompiledValidator screen = new CompiledValidator(
                ((Plan.Source) ClassSchema.builder(Till.class).build().schema()).plan());
        assertThat(screen.passes(new Till(Map.of("a", new Card("42"), "b", new Cash(0, Instant.EPOCH)))))
                .isTrue();
        assertThat(List.<Map<String, Payment>>of(
                        Map.of("a", new Card("4")),
                        Map.of("a", new Cash(-1, null)),
                        Map.of("a", new Cash(0, Instant.ofEpochSecond(0, 1))),
                        Map.of("long", new Card("42")),
                        Map.of("a.b", new Card("42")),
                        Collections.singletonMap("a", null),
                        Collections.singletonMap(null, new Card("42"))))
                .noneMatch(payments -> screen.passes(new Till(payments)));
    }

    @Test
    void theScreenOfAWideObjectKnowsEachSlotsOwnRules() {
        Schema.Builder builder = Schema.builder();
        IntStream.range(0, 300).forEach(i -> builder.path("p" + i, i == 299 ? int32().required() : int32().min(i % 3)));
        Schema schema = builder.build();
        CompiledValidator screen = new CompiledValidator(((Plan.Source) schema).plan());
        assertThat(screen.passes(schema.newDocument(Map.of("p0", 0, "p200", 2, "p299", -1))))
                .isTrue();
        assertThat(screen.passes(schema.newDocument(Map.of("p200", 1, "p299", -1))))
                .isFalse();
        assertThat(screen.passes(schema.newDocument(Map.of("p200", 2)))).isFalse();
    }
}
