package dev.urva.chain;

import static dev.urva.chain.Chains.allOf;
import static dev.urva.chain.Chains.body;
import static dev.urva.chain.Chains.checkExact;
import static dev.urva.chain.Chains.oneOf;
import static dev.urva.chain.Chains.param;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.urva.chain.internal.field.Values;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.bson.Document;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** {@code into} hands over only what a rule saw. */
class IntoTest {
    private static ChainResult run(String json, RequestCheck... checks) {
        return Request.builder()
                .body(Document.parse(json))
                .params(Map.of("id", "7"))
                .build()
                .validate(checks);
    }

    private static Map<String, Object> into(String json, RequestCheck... checks) {
        return run(json, checks).into(data -> data);
    }

    private static List<String> paths(ChainResult result) {
        return Document.parse(result.toProblemJson()).getList("errors", Document.class, List.of()).stream()
                .map(error -> error.getString("path"))
                .toList();
    }

    static Stream<Arguments> aValueOfAnotherShapeIsRefused() {
        return Stream.of(
                Arguments.of("{v: 'x'}", allOf(body("v").exists(), body("v.*").isInt())),
                Arguments.of("{v: 'x'}", body("v.zip").optional().isInt()),
                Arguments.of("{v: 'x'}", body("v.zip").trim()),
                Arguments.of("{v: [1]}", body("v.zip").optional().isInt()),
                Arguments.of("{v: {$ne: null}}", body("v").notEmpty()),
                Arguments.of("{v: {$ne: null}}", body("v").exists().trim()),
                Arguments.of("{v: [{$ne: null}]}", body("v").toArray().notEmpty()),
                Arguments.of(
                        "{v: {$ne: null}}", oneOf(body("v").isInt(), body("v").notEmpty())),
                Arguments.of("{v: ['ADMIN']}", body("v").toLowerCase().not().equalTo("admin")),
                Arguments.of("{v: '2024-W05-3'}", body("v").isISO8601().toDate().optional(Absence.NULL)),
                Arguments.of("{v: '1e999'}", body("v").isFloat().toFloat()),
                Arguments.of("{v: []}", body("v").isEmail()));
    }

    @ParameterizedTest
    @MethodSource
    void aValueOfAnotherShapeIsRefused(String json, RequestCheck check) {
        ChainResult result = run(json, check);
        assertThat(result.errors()).isEmpty();
        assertThat(paths(result.strict())).containsExactly("v");
        assertThatThrownBy(() -> result.into(data -> data))
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContaining("at `v`");
    }

    static Stream<Arguments> aShapeThatARuleAsksForPasses() {
        return Stream.of(
                Arguments.of("{v: {a: 1}}", body("v").isObject().notEmpty()),
                Arguments.of("{v: []}", body("v").isArray().isInt()),
                Arguments.of("{v: [1, 2]}", body("v").isInt()),
                Arguments.of(
                        "{v: [{a: 1}]}",
                        allOf(body("v").notEmpty(), body("v.*.a").isInt())),
                Arguments.of(
                        "{v: [{a: 1}, {}, {a: 3}, {}]}",
                        body("v.*.a").optional().isInt()),
                Arguments.of("{v: 5}", oneOf(body("v").isInt(), body("v.*").isInt())),
                Arguments.of(
                        "{v: 'x'}",
                        allOf(
                                body("v").exists(),
                                body("v.*").when(body("v").isArray()).isInt())));
    }

    @ParameterizedTest
    @MethodSource
    void aShapeThatARuleAsksForPasses(String json, RequestCheck check) {
        assertThat(into(json, check)).isEqualTo(Document.parse(json));
    }

    @Test
    void aFieldThatItsConditionKeptFromItsRulesStaysOut() {
        assertThat(into(
                        "{a: 'x', b: 'x', c: 'x', d: [1, 'x', 3]}",
                        body("a").when((value, field) -> false).isInt(),
                        body("b")
                                .when((value, field) -> {
                                    throw new RejectionException("no");
                                })
                                .isInt(),
                        body("c").isString().when(body("nothing").exists()).isInt(),
                        body("d.*")
                                .when((value, field) -> value instanceof Integer)
                                .isInt()))
                .isEqualTo(Document.parse("{c: 'x', d: [1, 3]}"));
    }

    @Test
    void thePathsVariableWinsAndOnePartCanGoAlone() {
        ChainResult result = run(
                "{id: '8', name: 'Ada'}",
                param("id").toInt(),
                body("id", "name").isString());
        assertThat(result.<Object>into(data -> data)).isEqualTo(Map.of("id", 7, "name", "Ada"));
        assertThat(result.<Object>into(Location.BODY, data -> data)).isEqualTo(Map.of("id", "8", "name", "Ada"));
    }

    @Test
    void anExplicitNullStaysAndAMissingFieldDoesNotAppear() {
        assertThat(into(
                        "{a: null, b: '', c: 'x', g: ' '}",
                        body("a", "z").optional(Absence.NULL).trim().isEmail(),
                        body("b").optional(Absence.FALSY).isInt(),
                        body("c").toInt().defaultValue(1),
                        body("m").normalizeEmail().toLowerCase(),
                        body("s").customSanitizer((value, field) -> value),
                        body("d", "e.f", "g").trim(),
                        body("d").isLength(0, 5),
                        body("e").isObject(),
                        body("n").toInt(),
                        body("h").trim().defaultValue("none")))
                .isEqualTo(Document.parse("{a: null, c: 1, g: '', h: 'none'}"));
    }

    @Test
    void aDeepExactCheckLooksInsideWhatIsDeclared() {
        String json = "{ship: {zip: 1, free: true}, items: [{id: 1}, {id: 2, price: 0}], meta: {any: 1}}";
        Exact exact = checkExact(
                body("ship", "meta").isObject(),
                body("ship.zip").isInt(),
                body("items").isArray(),
                body("items.*.id").isInt());
        assertThat(paths(run(json, exact))).isEmpty();
        assertThat(paths(run(json, exact.deep()))).containsExactly("ship.free", "items[1].price");
    }

    @Test
    void eachElementMayPassAnotherAlternative() {
        OneOf payments = oneOf(
                        allOf(
                                body("p.*.by").equalTo("card"),
                                body("p.*.number").isInt().toInt()),
                        allOf(body("p.*.by").equalTo("bank"), body("p.*.iban").notEmpty()))
                .forEach(Location.BODY, "p.*");
        String json = "{p: [{by: 'card', number: '1', iban: 'x'}, {by: 'bank', iban: 'y'}]}";
        assertThat(into(json, payments))
                .isEqualTo(Document.parse("{p: [{by: 'card', number: 1}, {by: 'bank', iban: 'y'}]}"));
        assertThat(paths(run(json, checkExact(payments).deep()))).containsExactly("p[0].iban");
        assertThat(paths(run("{p: [{by: 'bank', iban: 'y'}, {by: 'card'}]}", payments)))
                .containsExactly("", "p[1].number");
        assertThat(paths(run("{p: 'x'}", payments).strict())).containsExactly("p");
    }

    /** Rules for text stand at the leaves of one fixed shape, which each container on the way may or may not declare. */
    @Test
    void whateverIsHandedOverWasSeenAndHasItsShape() {
        Random random = new Random(19);
        int handedOver = 0;
        for (int round = 0; round < 20_000; round++) {
            Set<Object> seen = new HashSet<>();
            List<RequestCheck> checks = new ArrayList<>();
            for (String leaf : List.of("a", "b.a", "b.c.*", "c.*.a")) {
                Chain chain = body(leaf).optional(List.of(Absence.values()).get(random.nextInt(3)));
                if (random.nextInt(3) == 0) {
                    chain.when((value, field) -> Objects.toString(value).length() % 2 == 0);
                }
                checks.add((random.nextBoolean() ? chain.trim() : chain)
                        .satisfies(text -> seen.add(text) || seen.contains(text)));
            }
            Stream.of("b", "b.c", "c", "c.*")
                    .filter(unused -> random.nextBoolean())
                    .forEach(holder -> checks.add(body(holder).optional().exists()));
            Collections.shuffle(checks, random);
            Object input = new Document("a", value(random, 1))
                    .append("b", value(random, 2))
                    .append("c", value(random, 2));
            ChainResult result = Request.builder().body(input).build().validate(checks.toArray(RequestCheck[]::new));
            if (result.strict().isValid()) {
                handedOver += requireSeen(result.into(data -> data), "", seen, input);
            }
        }
        assertThat(handedOver).isGreaterThan(2000);
    }

    private static Object value(Random random, int depth) {
        int kind = random.nextInt(depth == 0 ? 3 : depth == 1 ? 6 : 12);
        if (kind < 3) {
            return kind == 0 && random.nextBoolean() ? null : "t" + random.nextInt(20_000);
        }
        if (kind % 2 == 0) {
            return Stream.generate(() -> value(random, depth - 1))
                    .limit(random.nextInt(3))
                    .toList();
        }
        Document fields = new Document();
        Stream.of("a", "c", "$ne")
                .filter(unused -> random.nextBoolean())
                .forEach(key -> fields.put(key, value(random, depth - 1)));
        return fields;
    }

    /** Returns the number of texts in a value. */
    private static int requireSeen(Object value, String path, Set<Object> seen, Object input) {
        boolean isLeaf = Set.of(".a", ".b.a", ".b.c.*", ".c.*.a").contains(path);
        if (value == null) {
            return 0;
        }
        if (value instanceof String) {
            assertThat(isLeaf && (seen.contains(value) || value.equals("")))
                    .as("%s at %s of %s", value, path, input)
                    .isTrue();
            return 1;
        }
        boolean holdsElements = path.equals(".b.c") || path.equals(".c");
        if (value instanceof List<?> items) {
            assertThat(holdsElements
                            || (isLeaf && !items.isEmpty() && items.stream().noneMatch(Values::isContainer)))
                    .as("an array at %s of %s", path, input)
                    .isTrue();
            return items.stream()
                    .mapToInt(item -> requireSeen(item, isLeaf ? path : path + ".*", seen, input))
                    .sum();
        }
        assertThat(holdsElements || Set.of("", ".b", ".c.*").contains(path))
                .as("an object at %s of %s", path, input)
                .isTrue();
        return ((Map<?, ?>) value)
                .entrySet().stream()
                        .mapToInt(field -> requireSeen(
                                field.getValue(), path + "." + (holdsElements ? "*" : field.getKey()), seen, input))
                        .sum();
    }
}
