package dev.urva.integration;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** An option that an operation would not obey does not compile. */
class OptionsCompileTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "findOneAndDelete(bson, %s) | sort(bson) | upsert()",
                "findOneAndDelete(bson, %s) | writeConcern(null) | returnUpdated()",
                "findOneAndDelete(bson, %s) | populate(\"a\") | enforceSchema()",
                "findOneAndReplace(bson, \"\", %s) | returnUpdated() | arrayFilters(bson)",
                "replaceOne(bson, \"\", %s) | upsert() | arrayFilters(bson)",
                "updateMany(bson, List.of(bson), %s) | enforceSchema() | arrayFilters(bson)",
                "updateOne(bson, bson, %s) | arrayFilters(bson) | multi()",
                "page(bson, 1, null, %s) | sort(bson) | limit(1)",
                "find(bson, String.class, %s) | limit(1) | projection(bson)",
                "count(bson, %s) | where(bson) | allowDiskUse(true)",
                "save(\"\", %s) | groups() | passing(\"a\", 1)",
                "modify(1, value -> value, %s) | passing(\"a\", 1) | onlyPaths(\"a\")",
                "saveAll(List.of(), %s) | unordered() | passing(\"a\", 1)"
            })
    void onlyAnOptionThatAppliesCompiles(String call, String applies, String doesNot, @TempDir Path folder)
            throws IOException {
        assertThat(compiles(call.formatted(applies), folder)).as(applies).isTrue();
        assertThat(compiles(call.formatted(doesNot), folder)).as(doesNot).isFalse();
    }

    private static boolean compiles(String call, Path folder) throws IOException {
        Path source = Files.writeString(
                folder.resolve("Use.java"),
                "import static dev.urva.mongo.Options.*; import java.util.List; class Use { void use(dev.urva.mongo.Model<String> model, org.bson.conversions.Bson bson) { model."
                        + call + "; } }");
        String classPath = System.getProperty("java.class.path");
        return ToolProvider.getSystemJavaCompiler()
                        .run(
                                null,
                                null,
                                OutputStream.nullOutputStream(),
                                "-proc:none",
                                "-cp",
                                classPath,
                                source.toString())
                == 0;
    }
}
