package dev.urva.chain.http;

import static dev.urva.chain.Chains.body;
import static dev.urva.chain.Chains.cookie;
import static dev.urva.chain.Chains.header;
import static dev.urva.chain.Chains.param;
import static dev.urva.chain.Chains.query;
import static org.assertj.core.api.Assertions.assertThat;

import dev.urva.chain.Request;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.bson.Document;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What both filters do, over real HTTP on loopback. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class FilterContract {
    private static final String JSON = "application/json";
    private static final String FORM = "application/x-www-form-urlencoded";
    private static final HttpClient CLIENT = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .proxy(HttpClient.Builder.NO_PROXY)
            .build();

    static final List<Guard> GUARDS = List.of(
            Guard.of(
                            param("id").toInt(),
                            query("tags.*").trim(),
                            header("X-Trace").optional().isInt(),
                            cookie("theme").optional().isAlpha())
                    .on("POST", "/users/{id}"),
            Guard.of(body("name").trim().notEmpty(), body("at.zip").optional().toInt())
                    .on("POST", "/users/{id}")
                    .maxBodyBytes(2000)
                    .maxDepth(5),
            Guard.of(body("name").notEmpty()).on("POST", "/lenient").leaveErrorsToHandler());

    int port;

    /** What the handlers answer. */
    static byte[] report(Optional<Request> request, InputStream body) throws IOException {
        Document report = new Document("bytes", body.readAllBytes().length);
        request.map(Request::result)
                .ifPresent(result -> report.append("valid", result.isValid()).append("data", result.matchedData()));
        return report.toJson().getBytes(StandardCharsets.UTF_8);
    }

    HttpResponse<String> post(String path, String type, byte[] body, String... headers)
            throws IOException, InterruptedException {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
                .header("Content-Type", type)
                .POST(HttpRequest.BodyPublishers.ofByteArray(body));
        return CLIENT.send(
                (headers.length == 0 ? request : request.headers(headers)).build(),
                HttpResponse.BodyHandlers.ofString());
    }

    static byte[] utf8(String text) {
        return text.getBytes(StandardCharsets.UTF_8);
    }

    @Test
    void theHandlerGetsSanitizedDataAndTheWholeBody() throws Exception {
        byte[] body = utf8("name=+Zo%C3%AB&at[zip]=12");
        assertThat(Document.parse(
                        post("/users/7?tags%5B%5D=+a", FORM, body, "X-Trace", "5", "Cookie", "a=b; theme=\"dark\"")
                                .body()))
                .isEqualTo(
                        Document.parse(
                                "{bytes: " + body.length
                                        + ", valid: true, data: {id: 7, tags: ['a'], 'x-trace': '5', theme: 'dark', name: 'Zoë', at: {zip: 12}}}"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"/users/7", "/users/7/", "/users;v=1/7", "/%75sers/7"})
    void anInvalidRequestGetsAProblemDocument(String path) throws Exception {
        HttpResponse<String> response = post(path, JSON, utf8("{\"name\": \" \"}"));
        assertThat(response.statusCode()).isEqualTo(400);
        assertThat(response.headers().firstValue("Content-Type")).contains("application/problem+json");
        assertThat(Document.parse(response.body()).get("errors"))
                .isEqualTo(List.of(Document.parse(
                        "{path: 'name', pointer: '#/name', location: 'body', detail: 'Invalid value'}")));
    }

    @Test
    void errorsCanBeLeftToTheHandlerAndOtherRoutesPass() throws Exception {
        assertThat(Document.parse(post("/lenient", JSON, new byte[0]).body())).containsEntry("valid", false);
        assertThat(Document.parse(post("/other", "text/plain", utf8("x")).body()))
                .isEqualTo(new Document("bytes", 1));
    }

    @ParameterizedTest
    @CsvSource({
        "UTF-8, true, ''",
        "UTF-16LE, true, ;charset=UTF-16",
        "UTF-16BE, true, ;charset=utf-16",
        "UTF-16LE, true, ;charset=UTF-16LE",
        "UTF-16LE, false, ;charset=UTF-16LE",
        "UTF-16BE, false, ;charset=UTF-16BE",
        "UTF-32LE, true, ;charset=UTF-32",
        "ISO-8859-1, false, '; Charset=\"iso-8859-1\"'",
        "windows-1252, false, ;charset=windows-1252"
    })
    void anyDeclaredEncodingReadsTheSame(String charset, boolean marked, String parameter) throws Exception {
        for (Map.Entry<String, String> body :
                Map.of(JSON, "{\"name\": \"Zoë\"}\r\n", FORM, "name=Zoë").entrySet()) {
            HttpResponse<String> response = post(
                    "/users/7",
                    body.getKey() + parameter,
                    ((marked ? "\ufeff" : "") + body.getValue()).getBytes(Charset.forName(charset)));
            assertThat(Document.parse(response.body()).get("data"))
                    .as(response.body())
                    .isEqualTo(Document.parse("{id: 7, name: 'Zoë'}"));
        }
    }

    static Stream<Arguments> whatCannotBeReadIsRefusedWithTheCause() {
        return Stream.of(
                Arguments.of(JSON, utf8("{\n\"name\": oops}"), 400, "line 2, column"),
                Arguments.of(JSON, utf8("{\"a\": 1"), 400, "ends too early"),
                Arguments.of(JSON, utf8("{} {}"), 400, "column 4"),
                Arguments.of(JSON, utf8("{\"a\": 1, \"a\": 2}"), 400, "occurs twice"),
                Arguments.of(JSON, utf8("[".repeat(1000)), 400, "limit of 5 levels"),
                Arguments.of(JSON, utf8("[1e9999999999]"), 400, "exponent"),
                Arguments.of(JSON, "\"Zoë\"".getBytes(StandardCharsets.ISO_8859_1), 400, "UTF-8 at byte 3"),
                Arguments.of(FORM, utf8("name=%zz"), 400, "position 5"),
                Arguments.of(FORM, utf8("a=1&a[b]=2"), 400, "both"),
                Arguments.of(JSON, utf8(" ".repeat(2001)), 413, "2000 bytes"),
                Arguments.of("text/plain", utf8("{}"), 415, JSON),
                Arguments.of(JSON + ";charset=nope", utf8("{}"), 415, "nope"));
    }

    @ParameterizedTest
    @MethodSource
    void whatCannotBeReadIsRefusedWithTheCause(String type, byte[] body, int status, String cause) throws Exception {
        HttpResponse<String> response = post("/users/7", type, body);
        assertThat(response.statusCode()).isEqualTo(status);
        assertThat(Document.parse(response.body()).getString("detail")).contains(cause);
    }
}
