package dev.urva.examples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import com.mongodb.client.MongoClient;
import dev.urva.mongo.Odm;
import dev.urva.test.NeedsRealServer;
import dev.urva.test.TestDatabase;
import dev.urva.test.UrvaExtension;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.platform.commons.support.ReflectionSupport;

/**
 * Compiles and runs the Java in each page of the manual. A block of types goes to the top level; the others
 * run in order as one method, with {@code odm}, {@code client} and {@code uri} in scope, and with assertions on. A block
 * that names its package is a whole file, and gets no imports but its own.
 */
@ExtendWith(UrvaExtension.class)
class ManualTest {
    private static final Path ROOT = Path.of("..");
    private static final Pattern BLOCK = Pattern.compile("(?s)```java\\R(.*?)```");
    private static final Pattern TYPE = Pattern.compile("(?:@|sealed |record |class |enum )");
    private static final Pattern WHOLE_FILE = Pattern.compile("(?s)package (\\w+);.*?\\bclass (\\w+)");
    private static final Pattern NEEDS_REAL_SERVER =
            Pattern.compile("\\.transaction\\(|@Transactional|syncValidator\\(");
    private static final Pattern LINK = Pattern.compile("]\\((?!http)([^)#]+)");
    private static final String IMPORTS = Stream.of(
                    "static dev.urva.schema.Types.*",
                    "static dev.urva.mongo.Options.*",
                    "static dev.urva.mongo.Fields.*",
                    "static dev.urva.hook.Event.*",
                    "static dev.urva.chain.Chains.*",
                    "static com.mongodb.client.model.Filters.*",
                    "static com.mongodb.client.model.Updates.*",
                    "static com.mongodb.client.model.Sorts.*",
                    "dev.urva.annotation.*",
                    "dev.urva.document.*",
                    "dev.urva.error.*",
                    "dev.urva.schema.*",
                    "dev.urva.mongo.*",
                    "dev.urva.chain.*",
                    "dev.urva.chain.http.*",
                    "dev.urva.chain.standard.*",
                    "com.mongodb.client.*",
                    "com.mongodb.client.model.*",
                    "org.bson.*",
                    "org.bson.types.*",
                    "org.bson.codecs.pojo.annotations.*",
                    "jakarta.validation.constraints.*",
                    "java.time.*",
                    "java.util.*",
                    "java.util.stream.*",
                    "java.util.concurrent.CompletableFuture")
            .map(name -> "import " + name + ";\n")
            .collect(Collectors.joining());

    static List<Path> pages() throws IOException {
        try (Stream<Path> docs = Files.list(ROOT.resolve("docs"))) {
            return Stream.concat(
                            Stream.of(
                                    ROOT.resolve("README.md"),
                                    ROOT.resolve("CONTRIBUTING.md"),
                                    ROOT.resolve("CHANGELOG.md")),
                            docs.sorted())
                    .toList();
        }
    }

    @ParameterizedTest
    @MethodSource("pages")
    void linksLeadSomewhere(Path page) throws IOException {
        assertThat(LINK.matcher(Files.readString(page)).results().map(link -> page.resolveSibling(link.group(1))))
                .allMatch(Files::exists);
    }

    static Stream<Path> plainPages() throws IOException {
        return pagesWhere(false);
    }

    static Stream<Path> pagesForARealServer() throws IOException {
        return pagesWhere(true);
    }

    private static Stream<Path> pagesWhere(boolean needRealServer) throws IOException {
        List<Path> found = new ArrayList<>();
        for (Path page : pages()) {
            if (blocksOf(page).stream().anyMatch(NEEDS_REAL_SERVER.asPredicate()) == needRealServer) {
                found.add(page);
            }
        }
        return found.stream();
    }

    private static List<String> blocksOf(Path page) throws IOException {
        return BLOCK.matcher(Files.readString(page))
                .results()
                .map(block -> block.group(1))
                .toList();
    }

    @ParameterizedTest
    @MethodSource("pagesForARealServer")
    @NeedsRealServer("transactions and validators")
    void codeRunsOnARealServer(Path page, TestDatabase test, @TempDir Path folder) throws Exception {
        codeRuns(page, test, folder);
    }

    @ParameterizedTest
    @MethodSource("plainPages")
    void codeRuns(Path page, TestDatabase test, @TempDir Path folder) throws Exception {
        List<String> fragments = new ArrayList<>();
        List<String> classes = new ArrayList<>();
        List<Path> sources = new ArrayList<>();
        for (String block : blocksOf(page)) {
            Matcher file = WHOLE_FILE.matcher(block);
            if (file.lookingAt()) {
                classes.add(file.group(1) + "." + file.group(2));
                sources.add(Files.writeString(folder.resolve(file.group(2) + ".java"), block));
            } else {
                fragments.add(block);
            }
        }
        sources.add(Files.writeString(folder.resolve("Example.java"), sourceOf(fragments)));
        compile(sources, folder);

        String uri = test.uri();
        try (URLClassLoader loader = new URLClassLoader(
                new URL[] {folder.toUri().toURL()}, getClass().getClassLoader())) {
            loader.setDefaultAssertionStatus(true);
            Method example = loader.loadClass("Example").getMethod("run", Odm.class, MongoClient.class, String.class);
            Thread.currentThread().setContextClassLoader(loader);
            assertThatCode(() -> example.invoke(null, test.odm(), test.client(), uri))
                    .doesNotThrowAnyException();
            for (String name : classes) {
                test.database().drop();
                assertThatCode(() -> runMainAndTests(loader.loadClass(name), uri, test.odm()))
                        .doesNotThrowAnyException();
            }
        } finally {
            Thread.currentThread().setContextClassLoader(getClass().getClassLoader());
        }
    }

    private static void compile(List<Path> sources, Path folder) {
        ByteArrayOutputStream errors = new ByteArrayOutputStream();
        Stream<String> options = Stream.of(
                "-proc:none",
                "-parameters",
                "-encoding",
                "UTF-8",
                "-d",
                folder.toString(),
                "-cp",
                System.getProperty("java.class.path"));
        int status = ToolProvider.getSystemJavaCompiler()
                .run(
                        null,
                        null,
                        errors,
                        Stream.concat(options, sources.stream().map(Path::toString))
                                .toArray(String[]::new));
        assertThat(status).as(errors.toString(StandardCharsets.UTF_8)).isZero();
    }

    private static void runMainAndTests(Class<?> type, String uri, Odm odm) {
        for (Method method : type.getDeclaredMethods()) {
            if (method.getName().equals("main")) {
                ReflectionSupport.invokeMethod(method, null, (Object) new String[] {uri});
            } else if (method.isAnnotationPresent(Test.class)) {
                ReflectionSupport.invokeMethod(method, ReflectionSupport.newInstance(type), odm);
            }
        }
    }

    private static String sourceOf(List<String> blocks) {
        StringBuilder imports = new StringBuilder(IMPORTS);
        StringBuilder types = new StringBuilder();
        StringBuilder statements = new StringBuilder();
        blocks.forEach(block -> {
            block.lines()
                    .filter(line -> line.startsWith("import "))
                    .forEach(line -> imports.append(line).append('\n'));
            String code = block.replaceAll("(?m)^import .*\\R+", "");
            (TYPE.matcher(code).lookingAt() && code.strip().endsWith("}") && !code.contains("\ntry ")
                            ? types
                            : statements)
                    .append(code);
        });
        // A page may open an Odm of its own under the same name.
        String given = statements.indexOf("(Odm odm =") < 0 ? "odm" : "unused";
        return imports + "\n" + types + "\npublic class Example { public static void run(Odm " + given
                + ", MongoClient client, String uri) throws Exception {\n" + statements + "}}";
    }
}
