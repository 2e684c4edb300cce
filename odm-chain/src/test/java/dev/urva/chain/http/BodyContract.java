package dev.urva.chain.http;

import static dev.urva.chain.Chains.body;
import static dev.urva.chain.Chains.checkExact;
import static dev.urva.chain.Chains.cookie;
import static dev.urva.chain.Chains.header;
import static dev.urva.chain.Chains.oneOf;
import static dev.urva.chain.Chains.param;
import static dev.urva.chain.Chains.query;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.urva.chain.Absence;
import dev.urva.chain.Request;
import dev.urva.document.Doc;
import dev.urva.schema.Schema;
import dev.urva.schema.Types;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.bson.Document;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Both filters read a request as it was sent, over real HTTP on loopback. Here a character of a request stands for one byte. */
abstract class BodyContract {
    static final String JSON = "application/json";
    static final String FORM = "application/x-www-form-urlencoded";
    static final String PREFLIGHT = "Origin: http://localhost\r\nAccess-Control-Request-Method: POST\r\n";

    int port;
    AutoCloseable server = () -> {};

    /** What the last handler got from {@code into}; null if no guard checked its request. */
    volatile Map<String, Object> data;

    volatile int bodyLength;

    abstract void start(List<Guard> guards) throws Exception;

    void serve(Guard... guards) throws Exception {
        server.close();
        start(List.of(guards));
    }

    @AfterEach
    void stop() throws Exception {
        server.close();
    }

    void handle(Optional<Request> request, InputStream body) throws IOException {
        data = request.map(each -> each.result().into(fields -> fields)).orElse(null);
        bodyLength = body.readAllBytes().length;
    }

    String send(String line, String headers, String body) throws IOException {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            socket.setSoTimeout(30_000);
            socket.getOutputStream()
                    .write((line + " HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n" + headers + "\r\n" + body)
                            .getBytes(ISO_8859_1));
            return new String(socket.getInputStream().readAllBytes(), UTF_8).substring("HTTP/1.1 ".length());
        }
    }

    String post(String type, String body) throws IOException {
        return send("POST /a", "Content-Type: " + type + "\r\nContent-Length: " + body.length() + "\r\n", body);
    }

    Map<String, Object> read(String type, String body) throws IOException {
        assertThat(post(type, body)).startsWith("200");
        return data;
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "; note=\"a;charset=utf-16\"; charset=ISO-8859-1",
                "; note=\"\\\";charset=nope\"; charset=\"ISO-8859-1\"",
                "; x-charset=utf-8; CHARSET=ISO-8859-1"
            })
    void onlyTheCharsetParameterNamesTheCharset(String parameters) throws Exception {
        serve(Guard.of(body("v").exists()));
        assertThat(read(FORM + parameters, "v=%E9")).isEqualTo(Map.of("v", "é"));
        assertThat(read(JSON + parameters, "{\"v\": \"é\"}")).isEqualTo(Map.of("v", "é"));
        assertThat(read(FORM + "; note=\";charset=ISO-8859-1\"", "v=%C3%A9")).isEqualTo(Map.of("v", "é"));
    }

    @ParameterizedTest
    @CsvSource({"Shift_JIS, テソゼゾ表", "Big5, 功許", "GBK, 丂乗", "GB18030, 😀ß", "EUC-KR, 한", "UTF-8, é😀"})
    void anyBytesOfANameOrValueMayBeEscaped(String charset, String text) throws Exception {
        serve(Guard.of(body("*").exists()));
        byte[] bytes = text.getBytes(Charset.forName(charset));
        for (int every = 1; every <= 3; every++) {
            for (int first = 0; first <= every; first++) {
                StringBuilder sent = new StringBuilder();
                for (int i = 0; i < bytes.length; i++) {
                    sent.append(
                            i % every == first
                                    ? "%" + HexFormat.of().toHexDigits(bytes[i])
                                    : new String(bytes, i, 1, ISO_8859_1));
                }
                assertThat(read(FORM + ";charset=" + charset, sent + "=" + sent))
                        .isEqualTo(Map.of(text, text));
            }
        }
    }

    @Test
    void aValueKeepsItsWhiteSpaceAndItsSigns() throws Exception {
        serve(Guard.of(body("*").exists(), param("id").exists()).on("POST", "/{id}"));
        assertThat(read(FORM, "a=%2B+%25 &b=x \t\r\n")).isEqualTo(Map.of("id", "a", "a", "+ % ", "b", "x \t\r\n"));
        assertThat(send("POST /1+1%C3%A9", "", "")).startsWith("200");
        assertThat(data).isEqualTo(Map.of("id", "1+1é"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"v=%83", "%83=v", "v=%+1", "v=%-0", "v=%8", "v=%"})
    void halfACharacterOrEscapeIsRefused(String form) throws Exception {
        serve(Guard.of(body("v").optional()));
        assertThat(post(FORM + ";charset=Shift_JIS", form)).startsWith("400");
    }

    @Test
    void anUndeclaredEncodingIsNotGuessed() throws Exception {
        serve(Guard.of(body("v").optional()));
        assertThat(post(JSON, new String("{}".getBytes(Charset.forName("UTF-16")), ISO_8859_1)))
                .startsWith("400")
                .contains("declare the charset");
    }

    @ParameterizedTest
    @ValueSource(strings = {"s=%FE%FF%00%E9", "ab=%FE%FF%00%E9", "a=1&b=22"})
    void aFormWithSeparatorsInAnotherCharsetIsRefused(String form) throws Exception {
        serve(Guard.of(body("s").optional()));
        assertThat(post(FORM + ";charset=UTF-16", form)).startsWith("400");
    }

    @Test
    void aCookieIsUtf8() throws Exception {
        serve(Guard.of(cookie("a").exists()));
        send("GET /a", "Cookie: a=\u00c3\u00a9\r\n", "");
        assertThat(data).isEqualTo(Map.of("a", "é"));
    }

    @Test
    void aSmallNumberKeepsItsPlainDigitsAndAZeroItsSign() throws Exception {
        serve(Guard.of(
                body("a", "b").isDecimal(), body("c").trim(), body("zero").isFloat()));
        Doc cast = Schema.builder()
                .path("a", Types.string())
                .path("b", Types.string())
                .build()
                .newDocument(read(JSON, "{\"a\": 0.00000012, \"b\": 0.00000010, \"c\": -0.00000010, \"zero\": -0.0}"));
        assertThat(Arrays.asList(cast.get("a"), cast.get("b"), data.get("c"), data.get("zero")))
                .containsExactly("0.00000012", "0.00000010", "-0.00000010", -0.0);
    }

    @Test
    void theFirstCookieOfANameCounts() throws Exception {
        serve(Guard.of(cookie("*").exists()));
        send("GET /a", "Cookie: a=1; b=\"x\"; a=2\r\nCookie: c=d=e\r\n", "");
        assertThat(data).isEqualTo(Map.of("a", "1", "b", "x", "c", "d=e"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "100.00",
                "19.90",
                "0.0",
                "1e2",
                "1.50E+3",
                "1.0e-7",
                "1e400",
                "1e-400",
                "0.30000000000000004",
                "9007199254740993.0"
            })
    void aNumberKeepsItsDigitsAndScale(String number) throws Exception {
        serve(Guard.of(body("v").isFloat(), body("list.*").exists()));
        assertThat(read(JSON, "{\"v\": " + number + ", \"list\": [" + number + "]}"))
                .isEqualTo(Map.of("v", new BigDecimal(number), "list", List.of(new BigDecimal(number))));
    }

    @Test
    void rulesJudgeANumberByItsValue() throws Exception {
        serve(Guard.of(
                body("a", "b").isInt().toInt(),
                body("c").toBoolean(),
                body("d").isFloat(),
                body("e").trim(),
                body("f").not().isInt()));
        assertThat(read(JSON, "{\"a\": 5.0, \"b\": 1e2, \"c\": 0.0, \"d\": 1.5, \"e\": 100.00, \"f\": 1e999999999}"))
                .isEqualTo(Map.of(
                        "a", 5, "b", 100, "c", false, "d", 1.5, "e", "100.00", "f", new BigDecimal("1e999999999")));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"\\ud83d", "\\ude00", "\\ud83dx", "\\ude00\\ud83d", "\\ud83d\\u0041", "\\ud83d\\ud83d\\ude00"})
    void aLoneSurrogateInJsonIsRefused(String text) throws Exception {
        serve(Guard.of(body("v").optional()));
        for (String json : List.of("{\"v\": \"#\"}", "{\"#\": 1}", "{\"other\": [{\"a\": [\"#\"]}]}")) {
            assertThat(post(JSON, json.replace("#", text))).startsWith("400").contains("lone surrogate");
        }
    }

    @Test
    void aLoneSurrogateInBytesIsRefusedAndAPairIsNot() throws Exception {
        serve(Guard.of(body("v").optional(), query("v").optional()));
        assertThat(List.of(
                        post(FORM, "v=%ED%A0%BD"),
                        post(FORM, "%ED%A0%BD=v"),
                        post(FORM + ";charset=CESU-8", "v=%ED%A0%BD"),
                        post(JSON, "\"\u00ed\u00a0\u00bd\""),
                        post(JSON + ";charset=UTF-16BE", "\0\"\u00d8=\0\""),
                        post(FORM + ";charset=UTF-32BE", "\0\0\0v\0\0\0=\0\0\u00d8="),
                        send("GET /a?v=%ED%A0%BD", "", "")))
                .allMatch(reply -> reply.startsWith("400"));
        assertThat(read(JSON, "{\"v\": \"\\ud83d\\ude00\\ufffd\"}")).isEqualTo(Map.of("v", "😀\ufffd"));
    }

    @Test
    void aPreflightPassesEveryGuard() throws Exception {
        Guard guard = Guard.of(checkExact(
                body("v").isInt(), header("x-key").exists(), param("id").isInt()));
        for (Guard each : List.of(
                guard,
                guard.leaveErrorsToHandler(),
                guard.on("*", "/**"),
                guard.on("OPTIONS", "/a/{id}"),
                guard.on("POST", "/a/{id}").refuseUnmatched())) {
            serve(each);
            assertThat(send("OPTIONS /a/x?q=1", PREFLIGHT, "")).startsWith("200");
            assertThat(send("OPTIONS /a/x", PREFLIGHT + "Content-Length: 0\r\n", ""))
                    .startsWith("200");
            assertThat(data).isNull();
        }
    }

    @Test
    void aPreflightNeedsTheRouteOfSomeGuard() throws Exception {
        serve(
                Guard.of(body("v").isInt()).on("POST", "/a"),
                Guard.of().on("GET", "/health").refuseUnmatched());
        assertThat(send("OPTIONS /a", PREFLIGHT, "")).startsWith("200");
        assertThat(send("OPTIONS /admin", PREFLIGHT, "")).startsWith("404");
        assertThat(send("OPTIONS /a", "", "")).startsWith("404");
    }

    @Test
    void whatOnlyLooksLikeAPreflightIsChecked() throws Exception {
        serve(Guard.of(body("v").isInt()));
        String form = PREFLIGHT + "Content-Type: " + FORM + "\r\n";
        assertThat(List.of(
                        send("OPTIONS /a", form + "Content-Length: 3\r\n", "v=x"),
                        send("OPTIONS /a", form + "Transfer-Encoding: chunked\r\n", "3\r\nv=x\r\n0\r\n\r\n"),
                        send("POST /a", PREFLIGHT, ""),
                        send("OPTIONS /a", "Origin: http://localhost\r\n", ""),
                        send("OPTIONS /a", "Access-Control-Request-Method: POST\r\n", "")))
                .allMatch(reply -> reply.startsWith("400") && reply.contains("Invalid value"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"MISSING", "NULL"})
    void aNullMadeOfBlankTextIsHandedOver(Absence absence) throws Exception {
        serve(Guard.of(
                body("a", "in.a", "rows.*.a", "absent", "none.a")
                        .optional(absence)
                        .toDate(),
                body("b").optional(absence).trim().defaultValue(null),
                oneOf(body("c").optional(absence).replace(List.of(""), null))));
        assertThat(read(FORM, "a=&in[a]=+&rows[0][a]=&b=+&c="))
                .isEqualTo(Document.parse("{a: null, in: {a: null}, rows: [{a: null}], b: null, c: null}"));
        assertThat(post(FORM, "a=soon")).startsWith("400");
    }

    @Test
    void aBlankElementIsLeftOut() throws Exception {
        serve(Guard.of(body("tags.*").optional(Absence.NULL).defaultValue(null)));
        assertThat(read(FORM, "tags=a&tags=&tags=b")).isEqualTo(Map.of("tags", List.of("a", "b")));
    }
}
