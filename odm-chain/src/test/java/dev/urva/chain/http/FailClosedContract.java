package dev.urva.chain.http;

import static dev.urva.chain.Chains.body;
import static dev.urva.chain.Chains.checkExact;
import static dev.urva.chain.Chains.oneOf;
import static dev.urva.chain.Chains.param;
import static dev.urva.chain.Chains.query;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.urva.chain.Chain;
import dev.urva.chain.ChainResult;
import dev.urva.chain.Location;
import dev.urva.chain.RejectionException;
import dev.urva.chain.Request;
import dev.urva.chain.RequestCheck;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.Document;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What neither filter lets through, over real HTTP on loopback. The application lies under {@code /shop}. */
abstract class FailClosedContract {
    static final String JSON = "application/json";
    static final String FORM = "application/x-www-form-urlencoded";

    /** The handlers answer with the strict data. */
    record Reply(int status, String body) {}

    int port;
    AutoCloseable server = () -> {};

    /** Starts a server with one filter for each guard. If asked, a filter before them reads the body. */
    abstract void start(boolean readsFirst, List<Guard> guards) throws Exception;

    /** What a template has before the application's own paths. */
    abstract String base();

    void serve(Guard... guards) throws Exception {
        server.close();
        start(false, List.of(guards));
    }

    @AfterEach
    void stop() throws Exception {
        server.close();
    }

    static byte[] report(Optional<Request> request) {
        return request.map(each -> new Document(each.result().matchedData(ChainResult.Matching.STRICT)).toJson())
                .orElse("unchecked")
                .getBytes(StandardCharsets.UTF_8);
    }

    /** A client library would tidy the path. */
    Reply send(String target, String headers, String body) throws IOException {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            socket.setSoTimeout(30_000);
            socket.getOutputStream()
                    .write(("POST " + target + " HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n" + headers
                                    + "\r\n\r\n" + body)
                            .getBytes(StandardCharsets.UTF_8));
            String reply = new String(socket.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
            return new Reply(Integer.parseInt(reply.substring(9, 12)), reply.substring(reply.indexOf("\r\n\r\n") + 4));
        }
    }

    Reply post(String target, String type, String body) throws IOException {
        return send(target, "Content-Type: " + type + "\r\nContent-Length: " + body.length(), body);
    }

    Reply post(String target) throws IOException {
        return post(target, JSON, "{}");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "/shop/orders/7",
                "//shop/orders/7",
                "/shop//orders/7",
                "/sh%6Fp/orders/7",
                "/shop;v=1/orders/7",
                "/shop/orders%2F7",
                "/shop%2Forders/7",
                "/shopX/orders/7",
                "/shop/x/../orders/7"
            })
    void noSpellingOfAPathGetsPast(String target) throws Exception {
        serve(Guard.of(body("n").isInt()).on("POST", base() + "/orders/{id}"));
        assertThat(post(target).status()).isIn(400, 404);
    }

    @Test
    void whatNoRouteMatchesCanBeRefused() throws Exception {
        serve(
                Guard.of().on("*", base() + "/health"),
                Guard.of(param("id").toInt())
                        .on("POST", base() + "/orders/{id}")
                        .refuseUnmatched());
        assertThat(List.of(
                        post("/shop/health").status(),
                        post("/shop/orders/7").status(),
                        post("/shop/orders/7/x").status()))
                .containsExactly(200, 200, 404);
    }

    @ParameterizedTest
    @CsvSource({
        "/files/**, /files, {}",
        "/files/**, /files/a/b, {}",
        "/:id, /7, '{\"id\": \"7\"}'",
        "/{id}.json, /7.json, '{\"id\": \"7\"}'",
        "/a/*, /a/b, {}",
        "/a/*, /a/b/c, unchecked",
        "/{id}.json, /7.xml, unchecked"
    })
    void templatesMatch(String template, String path, String expected) throws Exception {
        serve(Guard.of(param("*").notEmpty()).on("POST", base() + template));
        assertThat(post("/shop" + path).body()).isEqualTo(expected);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "/**/a",
                "/{id:[0-9]+}",
                "/{a}-{b}",
                "/{a}/{a}",
                "/{*rest}",
                "/:id?",
                "/a?b=1",
                "/{id",
                "/{}",
                "/%zz"
            })
    void anyOtherTemplateIsRefused(String template) {
        assertThatThrownBy(() -> Guard.of().on("GET", template))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining(template);
    }

    @Test
    void aChunkedFormThatWasReadBeforeNamesTheFilterOrder() throws Exception {
        Guard guard = Guard.of(body("role").optional().isInt());
        String chunked = "Content-Type: " + FORM + "\r\nTransfer-Encoding: chunked";
        serve(guard);
        assertThat(send("/shop/a", chunked, "6\r\nrole=1\r\n0\r\n\r\n").status())
                .isEqualTo(200);
        server.close();
        start(true, List.of(guard));
        Reply reply = send("/shop/a", chunked, "6\r\nrole=x\r\n0\r\n\r\n");
        assertThat(reply.status()).isEqualTo(500);
        assertThat(reply.body()).contains("put the validating filter before");
    }

    @Test
    void aSecondGuardHasItsOwnLimitsAndVariables() throws Exception {
        serve(
                Guard.of(param("shop").trim(), body("a").optional().exists()).on("POST", base() + "/{shop}/**"),
                Guard.of(param("id").isInt().toInt(), body("b").optional().exists())
                        .on("POST", base() + "/*/{id}")
                        .maxBodyBytes(30)
                        .maxDepth(2)
                        .maxFormFields(2));
        assertThat(Document.parse(post("/shop/x/7").body())).isEqualTo(Document.parse("{shop: 'x', id: 7}"));
        assertThat(post("/shop/x/7", JSON, " ".repeat(31)).status()).isEqualTo(413);
        assertThat(post("/shop/x/7", JSON, "{\"a\": [[1]]}").body()).contains("limit of 2 levels");
        assertThat(post("/shop/x/7", FORM, "a&b&c").body()).contains("limit of 2 fields");
    }

    @Test
    void aValueOfAnotherShapeIsA400() throws Exception {
        serve(Guard.of(body("name").notEmpty()));
        assertThat(post("/shop/a", JSON, "{\"name\": {\"$ne\": null}}").body()).contains("Expected a single value");
    }

    private static Chain throwing(Supplier<RuntimeException> error) {
        return body("v").custom((value, field) -> {
            throw error.get();
        });
    }

    @Test
    void aRejectionIsToldAndAParsersWordsAreNot() throws Exception {
        serve(Guard.of(
                throwing(() -> new RejectionException("first")),
                throwing(() -> new IllegalArgumentException("second")),
                body("v").custom((value, field) -> Integer.parseInt("third") > 0),
                body("v")
                        .customAsync(
                                (value, field) -> CompletableFuture.failedFuture(new RejectionException("fourth")))));
        assertThat(Document.parse(post("/shop/a").body()).getList("errors", Document.class))
                .map(error -> error.get("detail"))
                .containsExactly("first", "Invalid value", "Invalid value", "fourth");
    }

    @Test
    void aFailureIsABare500AndALogLine() throws Exception {
        Supplier<RuntimeException> outage = () -> new UncheckedIOException(new ConnectException("db.internal"));
        List<RequestCheck> checks = List.of(
                throwing(outage),
                throwing(outage).withMessage("Taken"),
                throwing(() -> new RuntimeException("db.internal", outage.get())),
                throwing(() -> new NullPointerException("db.internal")),
                throwing(() -> new IllegalStateException("db.internal")),
                throwing(() -> new RuntimeException("db.internal")),
                oneOf(throwing(outage), body("v").optional()),
                body("v").not().custom((value, field) -> {
                    throw outage.get();
                }),
                body("v")
                        .when((value, field) -> {
                            throw outage.get();
                        })
                        .isInt(),
                body("v").customSanitizer((value, field) -> {
                    throw outage.get();
                }),
                body("v")
                        .customAsync((value, field) -> new CompletableFuture<>())
                        .asyncTimeLimit(Duration.ofMillis(5)));
        for (RequestCheck check : checks) {
            serve(Guard.of(check).leaveErrorsToHandler());
            List<LogRecord> logged = loggedBy(() -> {
                Reply reply = post("/shop/a");
                assertThat(reply.status()).isEqualTo(500);
                assertThat(reply.body()).doesNotContain("db.internal", "errors");
            });
            assertThat(logged)
                    .singleElement()
                    .extracting(line -> line.getThrown().getMessage())
                    .asString()
                    .contains("field `v`");
        }
    }

    private interface Exchange {
        void run() throws IOException;
    }

    private static List<LogRecord> loggedBy(Exchange exchange) throws IOException {
        List<LogRecord> logged = new CopyOnWriteArrayList<>();
        Logger log = Logger.getLogger(Guard.class.getName());
        log.setFilter(line -> !logged.add(line));
        try {
            exchange.run();
        } finally {
            log.setFilter(null);
        }
        return logged;
    }

    @Test
    void aHiddenValueAndABodyAreNeverEchoed() throws Exception {
        serve(Guard.of(checkExact(
                throwing(() -> new RejectionException("hunter2 is too weak")).hide())));
        assertThat(post("/shop/a", JSON, "{\"v\": \"hunter2\", \"" + "k".repeat(500) + "\": 1}")
                        .body())
                .doesNotContain("hunter2", "k".repeat(65))
                .contains("kkk...");
        assertThat(post("/shop/a", FORM, "{\"password\": \"secret\"}").body())
                .contains("Unknown field")
                .doesNotContain("secret");

        serve(Guard.of(
                throwing(() -> new UnsupportedOperationException("hunter2")).hide()));
        Throwable logged = loggedBy(() -> post("/shop/a", JSON, "{\"v\": \"hunter2\"}"))
                .get(0)
                .getThrown();
        assertThat(logged).rootCause().hasMessage(UnsupportedOperationException.class.getName());
    }

    @Test
    void aSanitizerThatThrowsOnAnInvalidValueLeavesThe400() throws Exception {
        serve(Guard.of(
                body("v").isUUID().customSanitizer((value, field) -> UUID.fromString((String) value)),
                body("w").isInt().custom((value, field) -> value.hashCode() > 0),
                body("w").customSanitizer((value, field) -> value.hashCode())));
        assertThat(Document.parse(post("/shop/a").body()).getList("errors", Document.class))
                .map(error -> error.get("path"))
                .containsExactly("v", "w", "w");
    }

    @Test
    void aPartThatNoChainReadsCannotBeRefused() throws Exception {
        serve(
                Guard.of(query("q").when((value, field) -> true).notEmpty()).on("POST", base() + "/query"),
                Guard.of(checkExact(body("b").optional())).on("POST", base() + "/body"),
                Guard.of(body("b")
                                .custom((value, field) ->
                                        "1".equals(field.request().get(Location.QUERY, "a"))))
                        .on("POST", base() + "/both"));
        assertThat(List.of(
                        post("/shop/query?q=1", "image/png", "x").status(),
                        post("/shop/body?a=1&a%5Bb%5D=%FF").status(),
                        post("/shop/both?a=1").status()))
                .containsOnly(200);
        assertThat(post("/shop/both?a=%FF").body()).contains("The query");
    }

    /** Serves one guard in a JVM of its own, and prints the status and body of its answers to some large bodies. */
    static final class SmallHeap {
        public static void main(String[] arguments) throws Exception {
            FailClosedContract test = Class.forName(arguments[0])
                    .asSubclass(FailClosedContract.class)
                    .getDeclaredConstructor()
                    .newInstance();
            test.serve(Guard.of(Stream.of("a", "b", "c", "d", "e")
                    .map(key -> body("items.*." + key).trim().notEmpty())
                    .toArray(RequestCheck[]::new)));
            for (int count : List.of(300_000, 39_000)) {
                Reply reply = test.post("/shop/a", JSON, "{\"items\":[" + "{},".repeat(count - 1) + "{}]}");
                System.out.println(reply.status() + " " + reply.body().contains("limit of 200000 fields"));
            }
            String deep = IntStream.range(0, 9900)
                    .mapToObj(i -> "k" + i + "[a]".repeat(30) + "=1")
                    .collect(Collectors.joining("&"));
            Reply reply = test.post("/shop/a", FORM, deep);
            System.out.println(reply.status() + " " + reply.body().contains("nested keys"));
            test.stop();
        }
    }

    @Test
    void manyEmptyObjectsGetTheir400InASmallHeap() throws Exception {
        Process process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xmx128m",
                        "-XX:+ExitOnOutOfMemoryError",
                        "-cp",
                        System.getProperty("java.class.path")
                                + File.pathSeparator
                                + System.getProperty("jdk.module.path", ""),
                        SmallHeap.class.getName(),
                        getClass().getName())
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        try {
            assertThat(new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8).lines())
                    .containsExactly("400 true", "400 false", "400 true");
        } finally {
            process.destroyForcibly();
        }
    }
}
