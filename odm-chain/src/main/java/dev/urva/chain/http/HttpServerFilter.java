package dev.urva.chain.http;

import static java.util.Objects.requireNonNull;

import com.sun.net.httpserver.Filter;
import com.sun.net.httpserver.HttpExchange;
import dev.urva.chain.Request;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.PushbackInputStream;
import java.lang.ref.WeakReference;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.WeakHashMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Runs a guard in the JDK's {@code HttpServer}. The body stays readable. */
public final class HttpServerFilter extends Filter {
    /** An exchange's own attributes are shared by all requests of its context, so they cannot hold this. */
    private static final Map<HttpExchange, Reading> READINGS = Collections.synchronizedMap(new WeakHashMap<>());

    /** A parameter of a media type. The JDK's server parses neither those nor cookies. */
    private static final Pattern PARAMETER =
            Pattern.compile(";\\s*+([^;=\\s]++)\\s*+=\\s*+(?:\"((?:[^\"\\\\]++|\\\\.)*+)\"?|([^;\\s]*+))");

    private static final Pattern BEYOND_ASCII = Pattern.compile("[\\x80-\\xff]");

    private final Guard guard;

    /**
     * Makes the filter.
     *
     * @param guard what to check
     */
    public HttpServerFilter(Guard guard) {
        this.guard = requireNonNull(guard, "guard");
    }

    /**
     * Gives a handler the sanitized request, with its result.
     *
     * @param exchange the exchange
     * @return the request; empty if no guard applied to it
     */
    public static Optional<Request> requestOf(HttpExchange exchange) {
        return Optional.ofNullable(READINGS.get(exchange)).map(reading -> reading.request);
    }

    @Override
    public String description() {
        return "Validates requests";
    }

    @Override
    public void doFilter(HttpExchange exchange, Filter.Chain next) throws IOException {
        Reading reading = READINGS.computeIfAbsent(exchange, unused -> new Reading());
        Map<String, String> headers = new LinkedHashMap<>();
        exchange.getRequestHeaders().forEach((name, values) -> Incoming.addHeader(headers, name, values));
        URI uri = exchange.getRequestURI();
        String method = exchange.getRequestMethod();
        Incoming incoming = new Incoming(
                method,
                new RequestPath(
                        escaped(uri.getRawPath()),
                        0,
                        uri.getPath(),
                        exchange.getHttpContext().getPath()),
                escaped(Objects.toString(uri.getRawQuery(), "")),
                headers,
                cookiesIn(headers.getOrDefault("cookie", "")),
                charsetIn(headers.getOrDefault("content-type", "")),
                bodyOf(exchange));
        Guard.Answer answer = guard.check(incoming, reading);
        if (answer == null) {
            if (reading.bytes != null) {
                exchange.setStreams(new ByteArrayInputStream(reading.bytes), null);
            }
            next.doFilter(exchange);
            return;
        }
        try (exchange) {
            byte[] problem = answer.problem().getBytes(StandardCharsets.UTF_8);
            boolean headOnly = exchange.getRequestMethod().equals("HEAD");
            exchange.getResponseHeaders().set("Content-Type", Guard.Answer.CONTENT_TYPE);
            exchange.sendResponseHeaders(answer.status(), headOnly ? -1 : problem.length);
            if (!headOnly) {
                exchange.getResponseBody().write(problem);
            }
        }
    }

    /** The server makes one character of each byte that was sent unescaped. */
    private static String escaped(String raw) {
        return BEYOND_ASCII
                .matcher(raw)
                .replaceAll(found -> "%" + Integer.toHexString(found.group().charAt(0)));
    }

    private static Map<String, String> cookiesIn(String header) {
        Map<String, String> cookies = new LinkedHashMap<>();
        String text = new String(header.getBytes(StandardCharsets.ISO_8859_1), StandardCharsets.UTF_8);
        for (String cookie : text.split(";", -1)) {
            String[] pair = cookie.split("=", 2);
            if (pair.length == 2) {
                Incoming.addCookie(cookies, pair[0].strip(), pair[1].strip());
            }
        }
        return cookies;
    }

    private static @Nullable String charsetIn(String contentType) {
        return PARAMETER
                .matcher(contentType)
                .results()
                .filter(parameter -> parameter.group(1).equalsIgnoreCase("charset"))
                .map(parameter -> Objects.toString(parameter.group(2), parameter.group(3)))
                .findFirst()
                .orElse(null);
    }

    /** The request is kept under its exchange, and would keep that from being collected. */
    private static Incoming.BodySource bodyOf(HttpExchange exchange) {
        WeakReference<HttpExchange> weak = new WeakReference<>(exchange);
        return () -> {
            PushbackInputStream body =
                    new PushbackInputStream(requireNonNull(weak.get()).getRequestBody());
            try {
                int first = body.read();
                if (first >= 0) {
                    body.unread(first);
                }
            } catch (IOException e) {
                // The server has no other way to say that an earlier filter has closed the stream.
                if (String.valueOf(e.getMessage()).equalsIgnoreCase("Stream is closed")) {
                    throw new IllegalStateException(e);
                }
                throw e;
            }
            return body;
        };
    }
}
