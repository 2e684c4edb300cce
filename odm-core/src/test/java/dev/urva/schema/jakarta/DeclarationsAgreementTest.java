package dev.urva.schema.jakarta;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.urva.schema.jakarta.Declarations.Alone;
import dev.urva.schema.jakarta.Declarations.Case;
import jakarta.validation.Validation;
import jakarta.validation.ValidatorFactory;
import java.io.IOException;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.hibernate.validator.HibernateValidator;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Compares failing paths and messages with Hibernate Validator's for each of the {@link Declarations}, with and without a provider. */
class DeclarationsAgreementTest {
    private static URLClassLoader alone;
    private static ValidatorFactory hibernate;

    @BeforeAll
    static void open() throws IOException {
        alone = ClassPaths.without("(hibernate-validator|expressly|jakarta.el).*");
        hibernate = hibernate();
    }

    static ValidatorFactory hibernate() {
        return Validation.byProvider(HibernateValidator.class)
                .configure()
                .defaultLocale(Locale.ROOT)
                .buildValidatorFactory();
    }

    @AfterAll
    static void close() throws IOException {
        alone.close();
        hibernate.close();
    }

    static Stream<Class<?>> cases() {
        return Stream.of(Declarations.class.getDeclaredClasses())
                .filter(type -> type.isAnnotationPresent(Case.class))
                .sorted(Comparator.comparing(Class::getName));
    }

    static Stream<Class<?>> visibleCases() {
        return cases().filter(type -> type.getAnnotation(Case.class).value() != Alone.IS_BLIND);
    }

    @ParameterizedTest
    @MethodSource("cases")
    void agreesWithAProvider(Class<?> type) {
        assertAgree(hibernate, type, new Samples().apply(type));
    }

    @ParameterizedTest
    @MethodSource("visibleCases")
    void agreesOrIsRefusedWithoutOne(Class<?> type) throws ReflectiveOperationException {
        if (type.getAnnotation(Case.class).value() == Alone.AGREES) {
            assertAgree(hibernate, type, ClassPaths.errorsIn(alone, type));
        } else {
            assertThatIllegalArgumentException()
                    .as(type.getSimpleName())
                    .isThrownBy(() -> ClassPaths.errorsIn(alone, type))
                    .withMessageStartingWith(type.getSimpleName() + ".")
                    .withMessageEndingWith("add org.hibernate.validator:hibernate-validator");
        }
    }

    @Test
    void theProviderNeedsNoExpressionLanguage() throws Exception {
        try (URLClassLoader loader = ClassPaths.without("(expressly|jakarta.el).*")) {
            for (Class<?> type : List.of(Declarations.ProvidersOwn.class, Declarations.ProvidersContext.class)) {
                assertAgree(hibernate, type, ClassPaths.errorsIn(loader, type));
            }
        }
    }

    /** Urva has an error for the same paths, and its message is one of those that the provider has there. */
    static void assertAgree(ValidatorFactory provider, Class<?> type, List<Map<String, String>> found) {
        boolean waits = type.isAnnotationPresent(Case.class)
                && type.getAnnotation(Case.class).waits();
        Iterator<Map<String, String>> next = found.iterator();
        for (Object value : Samples.of(type)) {
            for (Class<?> group : Samples.GROUPS) {
                Map<String, List<String>> theirs = new TreeMap<>();
                provider.getValidator()
                        .validate(value, group)
                        .forEach(violation -> theirs.computeIfAbsent(
                                        violation
                                                .getPropertyPath()
                                                .toString()
                                                .replaceAll("\\.?<[^>]*>", "")
                                                .replaceAll("\\[([^]]+)]", ".$1"),
                                        unused -> new ArrayList<>())
                                .add(violation.getMessage()));
                Map<String, String> ours = next.next();
                assertThat((waits && group == Declarations.Both.class
                                        ? ours.isEmpty() == theirs.isEmpty()
                                                && theirs.keySet().containsAll(ours.keySet())
                                        : ours.keySet().equals(theirs.keySet()))
                                && ours.keySet().stream()
                                        .allMatch(path -> theirs.get(path).contains(ours.get(path))))
                        .withFailMessage(() -> type.getSimpleName() + " in " + group.getSimpleName() + ": " + ours
                                + " / " + theirs + " for " + value)
                        .isTrue();
            }
        }
        assertThat(found).as("some objects are invalid").anyMatch(errors -> !errors.isEmpty());
    }
}
