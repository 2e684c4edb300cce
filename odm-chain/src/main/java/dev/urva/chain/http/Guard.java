package dev.urva.chain.http;

import dev.urva.chain.ChainResult;
import dev.urva.chain.Chains;
import dev.urva.chain.Location;
import dev.urva.chain.Request;
import dev.urva.chain.RequestCheck;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Checks for HTTP requests, with how to read them; give it to a filter. Immutable: each method returns a changed copy. */
public final class Guard {
    /** What to send in place of calling the handler. */
    record Answer(int status, String problem) {
        static final String CONTENT_TYPE = "application/problem+json";
    }

    private static final int MAX_DEPTH = 100;

    private final RequestCheck checks;
    private final @Nullable Route route;
    private final int maxBodyBytes;
    private final int maxDepth;
    private final boolean answersInvalid;
    private final JsonBodies json;

    private Guard(RequestCheck checks, @Nullable Route route, int maxBodyBytes, int maxDepth, boolean answersInvalid) {
        this.checks = checks;
        this.route = route;
        this.maxBodyBytes = maxBodyBytes;
        this.maxDepth = maxDepth;
        this.answersInvalid = answersInvalid;
        this.json = new JsonBodies(maxDepth);
    }

    /**
     * Starts a guard that answers an invalid request with 400 and an RFC 9457 document.
     *
     * @param checks run in order
     * @return the guard
     */
    public static Guard of(RequestCheck... checks) {
        return new Guard(Chains.allOf(checks), null, 1 << 20, MAX_DEPTH, true);
    }

    /**
     * Applies the guard to one route only, whose variables become the request's params. Other requests pass unchecked.
     *
     * @param method such as {@code PATCH}; {@code GET} covers {@code HEAD}
     * @param template such as {@code /users/{id}}
     * @return the changed guard
     */
    public Guard on(String method, String template) {
        return new Guard(checks, new Route(method, Route.segmentsOf(template)), maxBodyBytes, maxDepth, answersInvalid);
    }

    /**
     * Limits the body's size. A larger one is answered with 413.
     *
     * @param limit 1 MiB unless set
     * @return the changed guard
     */
    public Guard maxBodyBytes(int limit) {
        if (limit < 0 || limit == Integer.MAX_VALUE) {
            throw new IllegalArgumentException("maxBodyBytes is out of range: " + limit);
        }
        return new Guard(checks, route, limit, maxDepth, answersInvalid);
    }

    /**
     * Limits nesting in the body and the query. Deeper data is answered with 400.
     *
     * @param limit at most 100, which it is unless set
     * @return the changed guard
     */
    public Guard maxDepth(int limit) {
        if (limit < 1 || limit > MAX_DEPTH) {
            throw new IllegalArgumentException("maxDepth must be from 1 to " + MAX_DEPTH + ", but is " + limit);
        }
        return new Guard(checks, route, maxBodyBytes, limit, answersInvalid);
    }

    /** {@return a guard that calls the handler for an invalid request too, leaving the result to it} What cannot be read is still refused. */
    public Guard leaveErrorsToHandler() {
        return new Guard(checks, route, maxBodyBytes, maxDepth, false);
    }

    /** Returns the answer to send, or null if the request may go on. */
    @Nullable
    Answer check(Incoming incoming, Reading reading) throws IOException {
        try {
            Map<String, String> params = route == null ? Map.of() : route.match(incoming);
            if (params == null) {
                return null;
            }
            Request.Builder parts = Request.builder()
                    .params(params)
                    .headers(incoming.headers())
                    .cookies(incoming.cookies())
                    .query(Forms.nest(
                            Forms.pairs(Objects.toString(incoming.rawQuery(), ""), StandardCharsets.UTF_8, "The query"),
                            maxDepth,
                            "The query"));
            if (reading.bytes == null && checks.reads(Location.BODY)) {
                parts.body(readBody(incoming, reading));
            }
            reading.request = reading.request == null ? parts.build() : parts.extend(reading.request);
            ChainResult result = reading.request.validate(checks);
            return result.isValid() || !answersInvalid ? null : new Answer(400, result.toProblemJson());
        } catch (Refusal refusal) {
            return new Answer(refusal.status, refusal.toProblemJson());
        }
    }

    private @Nullable Object readBody(Incoming incoming, Reading reading) throws Refusal, IOException {
        byte[] bytes = incoming.body().open().readNBytes(maxBodyBytes + 1);
        if (bytes.length > maxBodyBytes) {
            throw Refusal.tooLarge(maxBodyBytes);
        }
        reading.bytes = bytes;
        if (bytes.length == 0) {
            if (incoming.headers().getOrDefault("content-length", "0").equals("0")) {
                return Map.of();
            }
            throw new IllegalStateException(
                    "The body has been read already; put the validating filter before whatever reads it or asks for parameters");
        }
        String contentType = incoming.headers().getOrDefault("content-type", "");
        String type = contentType.split(";", 2)[0].strip().toLowerCase(Locale.ROOT);
        boolean isForm = type.equals("application/x-www-form-urlencoded");
        // A body that the checks cannot read must not reach a handler that can.
        if (!isForm && !type.equals("application/json") && !type.endsWith("+json")) {
            throw Refusal.unsupported("Send application/json or application/x-www-form-urlencoded");
        }
        if (!incoming.headers().getOrDefault("content-encoding", "identity").equalsIgnoreCase("identity")) {
            throw Refusal.unsupported("Send the body without a Content-Encoding");
        }
        reading.charset = BodyText.charsetOf(bytes, contentType);
        String text = BodyText.withoutMark(BodyText.decode(bytes, reading.charset, "The body"));
        if (!isForm) {
            return json.read(text);
        }
        reading.form = Forms.pairs(text, reading.charset, "The body");
        return Forms.nest(reading.form, maxDepth, "The body");
    }
}
