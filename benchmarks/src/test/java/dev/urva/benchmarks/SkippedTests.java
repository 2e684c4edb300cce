package dev.urva.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Ends the build, of which this module is the last, with a line on the tests that all modules skipped. */
public final class SkippedTests {
    private static final Pattern SKIPPED = Pattern.compile("<skipped[^>]*>(?:<!\\[CDATA\\[.*)?");

    private SkippedTests() {}

    public static void main(String[] arguments) throws IOException {
        List<String> skipped = new ArrayList<>();
        try (Stream<Path> files = Files.find(
                Path.of(arguments[0]),
                4,
                (path, attributes) -> path.getFileName().toString().matches("TEST-.*\\.xml"))) {
            for (Path report : files.toList()) {
                SKIPPED.matcher(Files.readString(report)).results().forEach(found -> skipped.add(found.group()));
            }
        }
        long needServer = skipped.stream()
                .filter(reason -> reason.contains("real MongoDB") || reason.contains("mongod"))
                .count();
        System.out.println(
                skipped.size() + " tests were skipped"
                        + (needServer == 0
                                ? "."
                                : ", " + needServer
                                        + " of them for want of a real MongoDB. To run those: mvn verify -Durva.test.mongod=/path/to/mongod"));
    }
}
