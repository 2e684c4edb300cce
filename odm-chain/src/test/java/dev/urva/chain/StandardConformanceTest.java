package dev.urva.chain;

import static org.assertj.core.api.Assertions.assertThat;

import dev.urva.chain.standard.PasswordOptions;
import dev.urva.chain.standard.Standard;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Runs validator.js's vectors from the folder in {@code -Dconformance.dir}. They are not part of this project. */
@org.junit.jupiter.api.condition.EnabledIfSystemProperty(
        named = "conformance.dir",
        matches = ".+",
        disabledReason = "The vectors are kept outside the project")
class StandardConformanceTest {
    private static final String PHONE = "isMobilePhone";
    private static final Map<List<?>, Object> BUILT = new HashMap<>();

    private static Stream<Map<String, Object>> vectors() throws IOException {
        return Cases.read(Path.of(System.getProperty("conformance.dir")), "standard").stream();
    }

    @TestFactory
    Stream<DynamicTest> agreesOnEachVector() throws IOException {
        return vectors()
                .filter(vector -> !vector.get("fn").equals(PHONE))
                .map(vector -> DynamicTest.dynamicTest(
                        (String) vector.get("id"),
                        () -> assertThat(outcome(vector)).as("%s", vector).isEqualTo(expected(vector))));
    }

    /** libphonenumber is the authority here, so agreement is measured, and only kept from collapsing. */
    @TestFactory
    Stream<DynamicTest> mostlyAgreesOnPhoneNumbers() throws IOException {
        List<Map<String, Object>> phones =
                vectors().filter(vector -> vector.get("fn").equals(PHONE)).toList();
        return phones.stream()
                .limit(1)
                .map(unused -> DynamicTest.dynamicTest(PHONE, () -> {
                    Map<String, Long> outcomes = phones.stream()
                            .collect(Collectors.groupingBy(
                                    vector -> expected(vector) + " there, " + outcome(vector) + " here",
                                    TreeMap::new,
                                    Collectors.counting()));
                    System.out.println(PHONE + " of " + phones.size() + ": " + outcomes);
                    assertThat(phones.stream()
                                    .filter(vector -> outcome(vector).equals(expected(vector)))
                                    .count())
                            .isGreaterThan(phones.size() * 6L / 10);
                }));
    }

    static Object expected(Map<String, Object> vector) {
        return vector.containsKey("throws") ? "refused" : Cases.comparable(vector.get("expect"));
    }

    static Object outcome(Map<String, Object> vector) {
        try {
            return Cases.comparable(
                    apply((String) vector.get("fn"), (String) vector.get("input"), Cases.list(vector.get("args"))));
        } catch (IllegalArgumentException | NoSuchElementException e) {
            return vector.containsKey("throws") ? "refused" : e.toString();
        }
    }

    @SuppressWarnings("unchecked")
    private static Object apply(String function, String input, List<?> arguments) {
        Object first = arguments.isEmpty() ? null : arguments.get(0);
        if (Cases.map(first).containsKey("returnScore")) {
            return Standard.passwordScore(input, StandardCalls.options(PasswordOptions.class, Cases.map(first)));
        }
        Object built = BUILT.computeIfAbsent(
                List.of(function, arguments),
                unused -> function.matches("is.*|contains|equals|matches")
                        ? StandardCalls.call(Standard.validators(), function, arguments)
                        : StandardCalls.call(Chains.body("v"), function, arguments));
        if (!(built instanceof Chain sanitizer)) {
            return ((Predicate<String>) built).test(input);
        }
        Request request = Request.builder().body(Map.of("v", input)).build();
        request.validate(sanitizer);
        return request.get(Location.BODY, "v");
    }
}
