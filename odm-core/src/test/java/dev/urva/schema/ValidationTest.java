package dev.urva.schema;

import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.map;
import static dev.urva.schema.Types.nested;
import static dev.urva.schema.Types.number;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.assertj.core.api.Assertions.entry;

import dev.urva.document.Doc;
import dev.urva.error.CastError;
import dev.urva.error.FieldError;
import dev.urva.error.ValidationException;
import dev.urva.error.ValidatorError;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.bson.Document;
import org.junit.jupiter.api.Test;

/** The rules of validation on documents, and the worked examples of each. */
class ValidationTest {
    private static Map<String, String> messages(Doc doc) {
        return Checking.messages(doc.validateSync());
    }

    @Test
    void builtInValidatorsFollowTheDocumentAsItChanges() {
        Doc meal = Schema.builder()
                .path("eggs", number().min(6, "Too few eggs").max(12))
                .path("bacon", number().required("Why no bacon?"))
                .path("drink", string().oneOf("Coffee", "Tea").requiredWhen(self -> self.getInt("bacon", 0) > 3))
                .build()
                .newDocument(Map.of("eggs", 2, "bacon", 0, "drink", "Milk"));
        assertThat(messages(meal))
                .containsExactly(
                        entry("eggs", "Too few eggs"),
                        entry("drink", "`Milk` is not a valid enum value for path `drink`."));
        assertThat(messages(meal.set("bacon", 5).set("drink", null)))
                .containsEntry("drink", "Path `drink` is required.");
        assertThat(messages(meal.set("bacon", null)))
                .containsEntry("bacon", "Why no bacon?")
                .doesNotContainKey("drink");
    }

    @Test
    void messagesAreTemplates() {
        assertThat(messages(Checking.doc(number().min(6, "Must be at least 6, got {VALUE}"), 2)))
                .containsValue("Must be at least 6, got 2");
        assertThat(messages(Checking.doc(string().oneOf("Coffee", "Tea").message("{VALUE} is not supported"), "Milk")))
                .containsValue("Milk is not supported");
    }

    @Test
    void templatesAreFilledInOnePassAndShortenLongValues() {
        StringType type = string().oneOf("a").message("{VALUE} at {PATH} {OTHER}");
        assertThat(messages(Checking.doc(type, "{PATH} $1"))).containsValue("{PATH} $1 at v {OTHER}");
        assertThat(messages(Checking.doc(type, "x".repeat(5000)))).containsValue("x".repeat(100) + "... at v {OTHER}");
    }

    @Test
    void customValidatorsRunAfterRequired() {
        Doc user = Checking.doc(
                string().validate(v -> v.matches("\\d{3}-\\d{3}-\\d{4}"))
                        .message(bad -> bad.value() + " is not a valid phone number!")
                        .required("User phone number required"),
                "555.0123");
        assertThat(messages(user)).containsValue("555.0123 is not a valid phone number!");
        assertThat(messages(user.set("v", ""))).containsValue("User phone number required");
        assertThat(messages(user.set("v", "201-555-0123"))).isEmpty();
    }

    @Test
    void onlyRequiredRunsOnAbsentValues() {
        Doc doc = Checking.doc(string().notNull().validate(v -> false), null);
        assertThat(messages(doc)).containsValue("Path `v` must not be null.");
        assertThat(doc.has("v")).isTrue();
        assertThat(messages(doc.unset("v"))).isEmpty();
        assertThat(doc.has("v")).isFalse();
    }

    @Test
    void errorsCarryKindPathValueAndReason() {
        Schema toy =
                Schema.builder().path("color", string()).path("name", string()).build();
        RuntimeException thrown = new IllegalStateException("Need to get a Turbo Man for Christmas");
        toy.path("color", String.class)
                .validate(v -> v.matches("(?i)red|white|gold"), "Color `{VALUE}` not valid")
                .kind("Invalid color");
        toy.path("name")
                .validate(
                        v -> {
                            throw thrown;
                        },
                        "Name `{VALUE}` is not valid");
        assertThat(toy.newDocument(Map.of("color", "Green", "name", "Power Ranger"))
                        .validateSync()
                        .errors()
                        .values())
                .containsExactly(
                        new ValidatorError("Invalid color", "color", "Green", "Color `Green` not valid", null),
                        new ValidatorError("user defined", "name", "Power Ranger", thrown.getMessage(), thrown));
    }

    @Test
    void asyncValidatorsFailByFalseOrByError() {
        Doc user = Schema.builder()
                .path("name", string().validateAsync(v -> CompletableFuture.failedFuture(new IOException("Oops!"))))
                .path(
                        "email",
                        string().validateAsync(v -> CompletableFuture.completedFuture(false))
                                .message("Email validation failed"))
                .build()
                .newDocument(Map.of("name", "test", "email", "test@test.co"));
        assertThat(messages(user)).isEmpty();
        assertThatThrownBy(user::validate).hasMessage("Validation failed: name: Oops!, email: Email validation failed");
    }

    @Test
    void asyncValidatorsAllStartBeforeAnyIsAwaited() {
        CompletableFuture<Boolean> first = new CompletableFuture<>();
        Doc doc = Schema.builder()
                .path("a", string().validateAsync(v -> first))
                .path("b", string().validateAsync(v -> CompletableFuture.completedFuture(first.complete(true))))
                .build()
                .newDocument(Map.of("a", "x", "b", "y"));
        assertThatCode(doc::validate).doesNotThrowAnyException();
    }

    @Test
    void aValidatorThatHangsFailsAndIsCancelled() {
        CompletableFuture<Boolean> never = new CompletableFuture<>();
        Doc doc = Schema.builder()
                .path("a", string().validateAsync(v -> never))
                .asyncTimeLimit(Duration.ofMillis(20))
                .build()
                .newDocument(Map.of("a", "x"));
        assertThatThrownBy(doc::validate).hasMessageEndingWith("did not finish within 20 ms");
        assertThat(never).isCancelled();
    }

    @Test
    void anInterruptCancelsValidatorsAndIsKept() {
        CompletableFuture<Boolean> never = new CompletableFuture<>();
        Doc doc = Checking.doc(string().validateAsync(v -> never), "x");
        Thread.currentThread().interrupt();
        assertThatThrownBy(doc::validate).isInstanceOf(CancellationException.class);
        assertThat(Thread.interrupted()).isTrue();
        assertThat(never).isCancelled();
    }

    @Test
    void castErrorsComeInPlaceOfValidation() {
        assertThat(Checking.errors(number().max(18).validate(v -> false), "not a number")
                        .get("v"))
                .isInstanceOf(CastError.class)
                .extracting(FieldError::message)
                .isEqualTo("Cast to Number failed for value \"not a number\" at path \"v\"");
        assertThat(messages(Checking.doc(number().castMessage("{VALUE} is not a number"), "pie")))
                .containsValue("\"pie\" is not a number");
        assertThat(messages(Checking.doc(
                        number().castMessage(
                                        bad -> "\"" + bad.value() + "\" is no " + bad.kind() + " at " + bad.path()),
                        "pie")))
                .containsValue("\"pie\" is no Number at v");
    }

    @Test
    void globalValidatorsHoldUntilTheyAreRemoved() {
        Doc user = Schema.builder()
                .path("name", string())
                .path("email", string())
                .build()
                .newDocument(Map.of("name", "", "email", ""));
        try (Globals.Registration unused =
                Globals.validate(string(), v -> v == null || !v.isEmpty(), "{PATH} is empty")) {
            assertThat(messages(user))
                    .containsExactly(entry("name", "name is empty"), entry("email", "email is empty"));
        }
        assertThat(messages(user)).isEmpty();
    }

    @Test
    void theRequiredCheckOfATypeCanBeReplaced() {
        Doc doc = Checking.doc(string().required(), "");
        try (Globals.Registration unused = Globals.requiredCheck(string(), Objects::nonNull)) {
            assertThat(messages(doc)).isEmpty();
        }
        assertThat(messages(doc)).containsKey("v");
    }

    @Test
    void onlyASubdocumentCanBeRequired() {
        Schema person = Schema.builder()
                .path("name.first", string())
                .path("name.last", string())
                .build();
        assertThatThrownBy(() -> person.path("name").required())
                .hasMessageMatching("Cannot.*'required'.*subdocument.*");
        assertThatThrownBy(() -> nested(name -> name.path("first", string())).required())
                .hasMessageContaining("subdocument");
        Schema name = Schema.builder().path("first", string()).build();
        assertThat(messages(Schema.builder()
                        .path("name", subdocument(name).required())
                        .build()
                        .newDocument(Map.of())))
                .containsOnlyKeys("name");
    }

    @Test
    void invalidateFailsOneValidationOrUntilThePathIsSet() {
        Doc doc = Checking.doc(string(), "a");
        assertThat(messages(doc.invalidate("v", "{VALUE} is taken"))).containsValue("a is taken");
        assertThat(messages(doc)).isEmpty();
        assertThat(messages(doc.invalidate("v", "taken").set("v", "b"))).isEmpty();
    }

    @Test
    void arraysHaveSizes() {
        ArrayType<Number> type = array(number()).minSize(1).maxSize(2);
        assertThat(messages(Checking.doc(type, List.of())))
                .containsValue("Path `v` has 0 elements, fewer than the minimum allowed (1).");
        assertThat(messages(Checking.doc(type, List.of(1, 2)))).isEmpty();
        assertThat(Checking.errors(type, List.of(1, 2, 3)).get("v").kind()).isEqualTo("maxsize");
    }

    @Test
    void sensitiveValuesStayOutOfErrorsAndOutput() {
        StringType secret = string().sensitive().validate(v -> {
            throw new IllegalStateException("bad " + v);
        });
        Schema login = Schema.builder()
                .path("password", secret)
                .path("pin", number().sensitive())
                .build();
        Doc doc =
                Checking.doc(subdocument(login).validate(v -> false), Map.of("password", "hunter2", "pin", "hunter2"));
        ValidationException e = catchThrowableOfType(ValidationException.class, doc::validate);
        assertThat(e.errors()).containsOnlyKeys("v", "v.password", "v.pin");
        assertThat(e + " " + e.errors() + e.toProblemJson() + doc + doc.get("v"))
                .doesNotContain("hunter2");
    }

    @Test
    void lateRulesAreSafeBesideRunningThreads() {
        Schema schema = Schema.builder().path("n", int32()).build();
        CompletableFuture<Boolean> reader = CompletableFuture.supplyAsync(() -> IntStream.range(0, 20_000)
                .allMatch(
                        i -> schema.newDocument(Map.of("n", -1)).validateSync().isValid()));
        IntStream.range(0, 200)
                .parallel()
                .forEach(banned -> schema.path("n", Integer.class).validate(n -> n != banned));
        assertThat(reader.join()).isTrue();
        assertThat(IntStream.range(0, 200))
                .noneMatch(
                        n -> schema.newDocument(Map.of("n", n)).validateSync().isValid());
    }

    @Test
    void anExceptionIsAProblemDocument() {
        ValidationException e = catchThrowableOfType(
                ValidationException.class, Checking.doc(map(number().min(1)), Map.of("a/b", 0))::validate);
        assertThat(Document.parse(e.toProblemJson())).isEqualTo(Document.parse("""
      {type: 'about:blank', title: 'Bad Request', status: 400, detail: 'Validation failed', errors: [
        {path: 'v.a/b', pointer: '#/v/a~1b', kind: 'min', detail: 'Path `v.a/b` (0) is less than minimum allowed value (1).'}]}"""));
    }
}
