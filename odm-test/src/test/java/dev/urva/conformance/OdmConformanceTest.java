package dev.urva.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import dev.urva.mongo.Odm;
import dev.urva.schema.Schema;
import dev.urva.test.TestDatabase;
import dev.urva.test.UrvaExtension;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.bson.Document;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.extension.ExtendWith;

/** Runs the cases recorded from Mongoose: those in the resources, or those in {@code -Dconformance.dir}. */
@ExtendWith(UrvaExtension.class)
class OdmConformanceTest {
    private static final Path BUNDLED = Path.of("src/test/resources/conformance");

    @TestFactory
    List<DynamicTest> cases(TestDatabase test) throws IOException {
        Odm odm = test.odmBuilder().autoIndex(false).build();
        Path given = Path.of(System.getProperty("conformance.dir", BUNDLED.toString()));
        List<DynamicTest> tests = new ArrayList<>();
        try (Stream<Path> files = Files.list(Files.isDirectory(given.resolve("odm")) ? given.resolve("odm") : given)) {
            for (Path file : files.filter(each -> each.toString().endsWith(".jsonl"))
                    .sorted()
                    .toList()) {
                Files.readAllLines(file).stream()
                        .filter(line -> !line.isBlank())
                        .map(CaseValues::parse)
                        .forEach(recorded -> tests.add(DynamicTest.dynamicTest(
                                recorded.getString("id"), () -> new CaseRun(odm, recorded).run())));
            }
        }
        assertThat(tests).as("cases in %s", given).isNotEmpty();
        return tests;
    }

    @TestFactory
    Stream<DynamicTest> collectionNames(Odm odm) throws IOException {
        Path given = Path.of(System.getProperty("conformance.dir", "")).resolve("collection-names.json");
        return Document.parse(Files.readString(Files.exists(given) ? given : BUNDLED.resolve("collection-names.json")))
                .entrySet()
                .stream()
                .map(name -> DynamicTest.dynamicTest(
                        name.getKey(),
                        () -> assertThat(odm.model(
                                                name.getKey(), Schema.builder().build())
                                        .collection()
                                        .getNamespace()
                                        .getCollectionName())
                                .isEqualTo(name.getValue())));
    }
}
