package dev.urva.integration.mapping;

import static com.mongodb.client.model.Filters.eq;
import static dev.urva.integration.support.Values.get;
import static dev.urva.test.ValidationAssertions.assertInvalid;
import static org.assertj.core.api.Assertions.assertThat;

import dev.urva.integration.support.DatabaseTest;
import dev.urva.mongo.Model;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Lombok's usual shapes, compiled by Lombok itself, with and without the names of parameters. */
class LombokTest extends DatabaseTest {
    @TempDir
    static Path folder;

    @BeforeAll
    static void compile() throws IOException, InterruptedException {
        for (String option : List.of("-parameters", "-g:none")) {
            String classes = System.getProperty("java.class.path");
            Process javac = new ProcessBuilder(
                            Path.of(System.getProperty("java.home"), "bin", "javac")
                                    .toString(),
                            option,
                            "-cp",
                            classes,
                            "-processorpath",
                            classes,
                            "-d",
                            folder.resolve(option).toString(),
                            "src/test/resources/lombok/Shapes.java")
                    .redirectErrorStream(true)
                    .start();
            String output = new String(javac.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
            assertThat(javac.waitFor()).as(output).isZero();
        }
    }

    static Stream<Arguments> shapes() {
        return Stream.of("-parameters", "-g:none")
                .flatMap(option -> Stream.of("Bean", "Immutable", "Built", "BuiltBean", "Required", "Inherited")
                        .map(shape -> Arguments.of(shape, option)));
    }

    @ParameterizedTest
    @MethodSource("shapes")
    void isStoredLoadedAndChecked(String shape, String option) throws IOException, ClassNotFoundException {
        try (URLClassLoader loader = new URLClassLoader(
                new URL[] {folder.resolve(option).toUri().toURL()}, getClass().getClassLoader())) {
            check(
                    model(loader.loadClass("Shapes$" + shape)),
                    shape.startsWith("Built") || shape.equals("Inherited") ? 7 : 0);
        }
    }

    private <T> void check(Model<T> model, long defaultCount) {
        T saved = model.create(Map.of("name", "a", "count", 2, "tags", List.of("x")));
        Object id = get(saved, "_id");
        assertStored("{_id: '" + id + "', name: 'a', count: {$numberLong: '2'}, tags: ['x']}");
        assertThat(model.findById(id)).contains(saved);
        assertThat(model.patch(id, Map.of("name", "b")))
                .isEqualTo(model.findOne(eq("name", "b")))
                .isPresent();
        assertInvalid(() -> model.create(Map.of("name", " ", "count", -1))).onlyAt("name", "count");

        store("{_id: 'old', name: 'c'}");
        assertThat(get(model.findById("old").orElseThrow(), "count")).isEqualTo(defaultCount);
    }
}
