package dev.urva.integration.mapping;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A value of the wrong type does not compile. */
class TypedFieldsCompileTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "field(Cat::age).set(3) | true",
                "field(Cat::age).set(\"3\") | false",
                "field(Cat::age).eq(3L) | false",
                "elementsOf(field(Cat::toys)).push(\"a\") | true",
                "elementsOf(field(Cat::toys)).push(1) | false"
            })
    void theCompilerChecksValues(String expression, boolean compiles, @TempDir Path folder) throws IOException {
        Path source = Files.writeString(
                folder.resolve("Use.java"),
                "import static dev.urva.mongo.Fields.*; class Use { record Cat(int age, java.util.List<String> toys) {} Object clause = "
                        + expression + "; }");
        int status = ToolProvider.getSystemJavaCompiler()
                .run(
                        null,
                        null,
                        OutputStream.nullOutputStream(),
                        "-proc:none",
                        "-cp",
                        System.getProperty("java.class.path"),
                        source.toString());
        assertThat(status == 0).isEqualTo(compiles);
    }
}
