package dev.urva.examples;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.dependencies.SlicesRuleDefinition;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.reflect.Modifier;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .importPackages("dev.urva");
    private static final Pattern ENGINE_TYPE = Pattern.compile("dev/urva/(?:mongo/)?internal/(?:\\w+/)*(\\w+)");

    @Test
    void packagesAreFreeOfCycles() {
        SlicesRuleDefinition.slices()
                .matching("dev.urva.(**)")
                .should()
                .beFreeOfCycles()
                .check(CLASSES);
    }

    @Test
    void oneClassSendsWrites() {
        Set<String> callers = CLASSES.stream()
                .filter(type -> type.getPackageName().startsWith("dev.urva.mongo")
                        || type.getPackageName().startsWith("dev.urva.spring"))
                .flatMap(type -> type.getAccessesFromSelf().stream())
                .filter(call -> call.getTargetOwner().getSimpleName().equals("MongoCollection")
                        && call.getName().matches("(insert|update|replace|delete|findOneAnd|bulkWrite).*"))
                .map(call -> call.getOriginOwner().getSimpleName())
                .collect(Collectors.toSet());
        // The second only puts one write of the first in the driver's terms.
        assertThat(callers).containsExactlyInAnyOrder("WriteSender", "DriverRequests");
        assertThat(packagesUsing("DriverRequests")).containsExactly("send");
    }

    @Test
    void noRouteGoesPastTheExecutor() {
        assertThat(packagesUsing("WriteSender")).containsOnly("check", "renew");
        assertThat(packagesUsing("CheckedSender")).containsOnly("executor", "check");
    }

    private static List<String> packagesUsing(String simpleName) {
        return CLASSES.stream()
                .filter(type -> type.getSimpleName().equals(simpleName))
                .flatMap(type -> type.getDirectDependenciesToSelf().stream())
                .map(use -> use.getOriginClass().getPackageName().replaceAll(".*\\.", ""))
                .distinct()
                .toList();
    }

    @Test
    void noPackageOfTheEngineHasOverTwentyFiles() {
        Map<String, Long> files = CLASSES.stream()
                .filter(type -> type.isTopLevelClass() && !type.getSimpleName().equals("package-info"))
                // The standard validators have a public type of options each, which users name.
                .filter(type -> !type.getPackageName().equals("dev.urva.chain.standard"))
                .collect(Collectors.groupingBy(JavaClass::getPackageName, Collectors.counting()));
        assertThat(files).allSatisfy((name, count) -> assertThat(count).as(name).isLessThanOrEqualTo(20));
    }

    @Test
    void noInternalTypeIsInAPublicSignature() {
        List<String> signatures = CLASSES.stream()
                .filter(type -> !type.getPackageName().contains(".internal"))
                .map(JavaClass::reflect)
                .filter(ArchitectureTest::isVisible)
                .flatMap(ArchitectureTest::signaturesOf)
                .toList();
        assertThat(signatures).hasSizeGreaterThan(500).noneMatch(signature -> signature.contains(".internal."));
    }

    /** A nested type counts as its top-level one. To add a type here, take another out. */
    @Test
    void springUsesOneSmallInterfaceOfTheEngine() {
        List<String> used = CLASSES.stream()
                .filter(type -> type.getPackageName().startsWith("dev.urva.spring"))
                .flatMap(ArchitectureTest::engineTypesIn)
                .distinct()
                .toList();
        assertThat(used)
                .hasSizeLessThanOrEqualTo(12)
                .containsExactlyInAnyOrder(
                        "ModelAccess",
                        "Transactions",
                        "Transaction",
                        "MappedPath",
                        "Dialect",
                        "Property",
                        "TypeUse",
                        "ScalarType",
                        "Basic",
                        "Link",
                        "Bsons",
                        "Problem");
    }

    /** Reads the class file itself, as ArchUnit misses a type that is only passed from one call to the next. */
    private static Stream<String> engineTypesIn(JavaClass type) {
        try (InputStream file = type.getSource().orElseThrow().getUri().toURL().openStream()) {
            return ENGINE_TYPE
                    .matcher(new String(file.readAllBytes(), StandardCharsets.ISO_8859_1))
                    .results()
                    .map(name -> name.group(1));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static boolean isVisible(Class<?> type) {
        return type == null || (Modifier.isPublic(type.getModifiers()) && isVisible(type.getEnclosingClass()));
    }

    private static Stream<String> signaturesOf(Class<?> type) {
        Stream<String> members = Stream.concat(
                        Stream.concat(Stream.of(type.getDeclaredMethods()), Stream.of(type.getDeclaredConstructors()))
                                .map(java.lang.reflect.Executable::toGenericString),
                        Stream.of(type.getDeclaredFields()).map(field -> field.toGenericString()))
                .filter(signature -> signature.startsWith("public") || signature.startsWith("protected"));
        return Stream.concat(
                members,
                Stream.of(type.getName() + " extends " + type.getGenericSuperclass()
                        + Arrays.toString(type.getGenericInterfaces())));
    }
}
