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
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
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
        Case marks = type.getAnnotation(Case.class);
        boolean isStricter = marks != null && marks.isStricter();
        boolean differs = false;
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
                                                .replaceAll("\\[((?:[^]\\[]|\\[[^]]*])+)]", ".$1"),
                                        unused -> new ArrayList<>())
                                .add(violation.getMessage()));
                Map<String, String> ours = next.next();
                Set<String> shared = new HashSet<>(ours.keySet());
                shared.retainAll(theirs.keySet());
                boolean mayLack = marks != null && marks.waits() && group == Declarations.Both.class && !ours.isEmpty();
                differs |= shared.size() < ours.size();
                assertThat((isStricter || shared.size() == ours.size())
                                && (mayLack || shared.size() == theirs.size())
                                && shared.stream()
                                        .allMatch(path -> theirs.get(path).contains(ours.get(path))))
                        .withFailMessage(() -> type.getSimpleName() + " in " + group.getSimpleName() + ": " + ours
                                + " / " + theirs + " for " + value)
                        .isTrue();
            }
        }
        assertThat(differs).as("%s is stricter", type).isEqualTo(isStricter);
        assertThat(found).as("some of %s are invalid", type).anyMatch(errors -> !errors.isEmpty());
    }
}
