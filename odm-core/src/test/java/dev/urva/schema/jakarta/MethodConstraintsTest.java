package dev.urva.schema.jakarta;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.urva.annotation.NotForUrva;
import dev.urva.error.FieldError;
import dev.urva.schema.ClassSchema;
import jakarta.validation.constraints.AssertFalse;
import jakarta.validation.constraints.AssertTrue;
import jakarta.validation.constraints.Email;
import jakarta.validation.constraints.Size;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.logging.Logger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Constraints on parameters, and on methods that are no getters. */
@SuppressWarnings({"unused", "DoNotCallSuggester"}) // Only validation reads them.
class MethodConstraintsTest {
    static class Wraps {
        String x;

        Optional<@Email String> x() {
            return Optional.ofNullable(x);
        }
    }

    static class Trims {
        String x;

        @Size(min = 2)
        String x() {
            return x.trim();
        }
    }

    @ParameterizedTest
    @ValueSource(classes = {Wraps.class, Trims.class})
    void anAccessorThatChangesItsFieldsValueRefusesTheClass(Class<?> type) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> ClassSchema.builder(type).build())
                .withMessageContainingAll(type.getSimpleName() + ".x()", "getX()");
    }

    static class Login {
        String hash;
        String initial;
        String name;
        String secret;

        static Login of(@Email String initial) {
            Login login = new Login();
            login.initial = initial.substring(0, 1);
            return login;
        }

        void setHash(@Size(max = 3) String raw) {
            hash = "hash:" + raw;
        }

        void setName(@Size(max = 3) String given) {
            name = given.trim();
        }

        void setSecret(@NotForUrva(Size.class) @Size(max = 3) String raw) {
            secret = "hash:" + raw;
        }
    }

    @Test
    void theErrorOfAComputedValuePointsToTheParameter() {
        Login login = Login.of("a@b.org");
        login.setHash("a");
        login.setName("long");
        login.setSecret("a");
        Map<String, FieldError> errors =
                ClassSchema.builder(Login.class).build().validateSync(login).errors();
        assertThat(errors).containsOnlyKeys("hash", "initial", "name");
        assertThat(errors.get("hash").message()).contains("between 0 and 3", "of Login.setHash(..)", "@NotForUrva");
        assertThat(errors.get("initial").message()).contains("of Login.of(..)", "@NotForUrva");
        assertThat(errors.get("name").message()).isEqualTo("size must be between 0 and 3");
    }

    record Span(@AssertTrue boolean open) {
        @AssertTrue
        boolean ordered() {
            throw new AssertionError("called");
        }

        @NotForUrva(AssertFalse.class)
        @AssertFalse
        boolean empty() {
            throw new AssertionError("called");
        }
    }

    @Test
    void aRuleThatIsNoGetterIsWarnedOfOnce() {
        List<String> warnings = new ArrayList<>();
        Logger log = Logger.getLogger("dev.urva.internal.mapping.Getters");
        log.setFilter(entry -> !warnings.add(entry.getLevel() + " " + entry.getMessage()));
        try {
            for (int i = 0; i < 2; i++) {
                assertThat(ClassSchema.builder(Span.class)
                                .build()
                                .validateSync(new Span(true))
                                .errors())
                        .isEmpty();
            }
        } finally {
            log.setFilter(null);
        }
        assertThat(warnings)
                .singleElement()
                .asString()
                .startsWith("WARNING Span.ordered()")
                .contains("isOrdered()");
    }
}
