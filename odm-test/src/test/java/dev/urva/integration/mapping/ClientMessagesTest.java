package dev.urva.integration.mapping;

import static dev.urva.schema.Types.string;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.mongodb.MongoException;
import dev.urva.annotation.Sensitive;
import dev.urva.document.Doc;
import dev.urva.error.RejectedValueException;
import dev.urva.error.ValidationException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.mongo.Model;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Of what a user's code throws, a client is told only the text of a rejection. */
class ClientMessagesTest extends DatabaseTest {
    record Thing(Integer id, String name, @Sensitive String pin) {}

    static class MutableThing {
        Integer id;
        String name;

        @Sensitive
        String pin;
    }

    private static String thrown(String kind) {
        throw switch (kind) {
            case "rejection" -> new RejectedValueException("words");
            case "argument" -> new IllegalArgumentException("words");
            case "state" -> new IllegalStateException("words");
            default -> new MongoException("words");
        };
    }

    private static boolean check(String value) {
        return value == null || thrown(value).isEmpty();
    }

    private static void assertTold(Model<?> model, String path) {
        for (String kind : List.of("rejection", "argument", "state", "driver")) {
            ValidationException e =
                    catchThrowableOfType(ValidationException.class, () -> model.create(Map.of("_id", 1, path, kind)));
            assertThat(e.toProblemJson().contains("words"))
                    .as(kind)
                    .isEqualTo(kind.equals("rejection") && !path.equals("pin"));
            assertThat(e.failure().isPresent()).as(kind).isEqualTo(kind.equals("state") || kind.equals("driver"));
        }
    }

    @ParameterizedTest
    @EnumSource
    void aValidator(Kind kind) {
        Model<Object> model = model(
                kind,
                Shape.of(
                        Thing.class,
                        MutableThing.class,
                        () -> numbered().path("name", string()).path("pin", string().sensitive())));
        Stream.of("name", "pin")
                .forEach(path -> model.schema().path(path, String.class).validate(ClientMessagesTest::check));
        assertTold(model, "name");
        assertTold(model, "pin");
        assertThatThrownBy(() -> model.create(Map.of("_id", 1, "name", "driver")))
                .hasMessageContaining("words");
    }

    @Test
    void anAsyncValidatorAndASetter() {
        Model<Doc> model = model(numbered()
                .path(
                        "later",
                        string().validateAsync(value ->
                                CompletableFuture.completedFuture(value).thenApply(ClientMessagesTest::check)))
                .path("set", string().setter(ClientMessagesTest::thrown)));
        assertTold(model, "later");
        assertTold(model, "set");
    }

    record Code(String text) {}

    record Checked(Integer id, String name, Code code) {
        Checked {
            check(name);
        }
    }

    @Test
    void aConstructorAndAConverter() {
        Model<Checked> model = odm.model(odm.schema(Checked.class)
                .converter(Code.class, String.class, Code::text, text -> new Code(thrown(text)))
                .build());
        assertTold(model, "name");
        assertTold(model, "code");
    }
}
