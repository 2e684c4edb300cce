package dev.urva.chain;

import static dev.urva.chain.Chains.body;
import static dev.urva.schema.Types.string;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.urva.chain.standard.EmailOptions;
import dev.urva.chain.standard.Standard;
import dev.urva.chain.standard.StandardValidators;
import dev.urva.chain.standard.TextSanitizers;
import dev.urva.error.CastError;
import dev.urva.schema.Schema;
import java.io.IOException;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Each standard function on examples of our own, and on a megabyte of awkward text. */
class StandardFunctionsTest {
    private static final List<String> PIECES = List.of(
            "a", "1", " ", ".", "a.", "-", "1,", "\"", "\\", "<", "@", ":", "%", "[", "ß", "İ", "Σ", "a-a;", "&", "0");

    static List<Arguments> examples() throws IOException {
        return Files.readAllLines(Path.of("src/test/resources/own-examples.txt")).stream()
                .skip(1)
                .map(line -> Arguments.of(
                        Stream.of(line.split("\\|", -1)).map(String::strip).toArray()))
                .toList();
    }

    private static Chain chain(String function, String argument) {
        return (Chain) StandardCalls.call(
                body("v"),
                function,
                argument.isEmpty()
                        ? List.of()
                        : List.of(
                                argument.matches("\\d") && function.startsWith("is")
                                        ? Integer.valueOf(argument)
                                        : argument));
    }

    private static Request run(Chain chain, String text) {
        Request request = Request.builder().body(Map.of("v", text)).build();
        request.validate(chain);
        return request;
    }

    @Test
    void everyFunctionHasExamples() throws IOException {
        Set<String> functions = Stream.of(StandardValidators.class, TextSanitizers.class)
                .flatMap(type -> Stream.of(type.getMethods()))
                .filter(Method::isDefault)
                .map(method -> method.getName().replace("equalTo", "equals"))
                .collect(Collectors.toSet());
        assertThat(examples())
                .extracting(example -> example.get()[0])
                .containsAll(functions)
                .hasSizeGreaterThanOrEqualTo(102);
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("examples")
    void tellsValidFromInvalid(String function, String argument, String first, String second) {
        Chain chain = chain(function, argument);
        if (!function.matches("is.*|contains|equals|matches")) {
            assertThat(run(chain, first).get(Location.BODY, "v")).hasToString(second);
        } else {
            assertThat(List.of(
                            run(chain, first).result().isValid(),
                            run(chain, second).result().isValid()))
                    .containsExactly(true, false);
        }
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("examples")
    void survivesAMegabyte(String function, String argument, String valid, String unused) {
        Chain chain = chain(function, argument);
        for (String piece : PIECES) {
            String text = valid.substring(0, piece.hashCode() % 2 == 0 ? valid.length() : valid.length() / 2)
                    + piece.repeat(1_000_000 / piece.length()) + "!";
            assertThatCode(() -> run(chain, text)).as(piece).doesNotThrowAnyException();
        }
    }

    @Test
    void aStrictEmailHasNothingInvisible() {
        List<String> disguised = List.of(
                "ad\u200bmin@example.org",
                "admin@exa\u00admple.org",
                "\"a\u0001\"@example.org",
                "\ufeffadmin@example.org");
        assertThat(disguised)
                .allMatch(Standard.validators().isEmail())
                .noneMatch(Standard.validators().isEmail(EmailOptions.defaults().strict(true)));
        assertThat("zoë@example.org")
                .matches(Standard.validators().isEmail(EmailOptions.defaults().strict(true)));
    }

    @Test
    void theyServeAsValidatorsAndSettersInASchema() {
        Schema schema = Schema.builder()
                .path(
                        "email",
                        string().setter(Standard.sanitizers().normalizeEmail())
                                .validate(Standard.validators().isEmail(), "bad"))
                .build();
        assertThat(schema.newDocument(Map.of("email", "A.B@gmail.com")).get("email"))
                .isEqualTo("ab@gmail.com");
        assertThat(schema.newDocument(Map.of("email", "a b@example.org"))
                        .validateSync()
                        .errors()
                        .get("email")
                        .message())
                .isEqualTo("bad");
        assertThat(schema.newDocument(Map.of("email", "+tag@gmail.com"))
                        .validateSync()
                        .errors()
                        .get("email"))
                .isInstanceOf(CastError.class);
    }

    @Test
    void anUnknownLocaleListsTheKnownOnes() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Standard.validators().isLicensePlate("xx"))
                .withMessageContaining("[cs-CZ, de-DE");
    }
}
