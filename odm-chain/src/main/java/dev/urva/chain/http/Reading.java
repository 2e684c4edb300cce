package dev.urva.chain.http;

import dev.urva.chain.Location;
import dev.urva.chain.Request;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What has been read of one request, shared by all the guards that it passes. */
final class Reading {
    private static final String READ_ALREADY =
            "The body has been read already; put the validating filter before whatever reads it or asks for parameters";

    byte @Nullable [] bytes;

    /** What the checks have read the body in. It stands, though a later filter may name another. */
    @Nullable
    Charset charset;

    /** The fields of a form body and of the query, for servlets that ask for parameters. */
    Map<String, List<String>> form = Map.of();

    Map<String, List<String>> query = Map.of();

    @Nullable
    Request request;

    /** The guards that have run, each with its variables, so that a second dispatch does not run them again. */
    final Set<List<Object>> applied = new HashSet<>();

    boolean hasRoute;

    /** Why a part could not be read. A custom function that asked for it may have swallowed the exception. */
    @Nullable
    RuntimeException refusal;

    /** While no guard is running, the body is the handler's to read. */
    boolean isChecking;

    private final Map<Location, Limits> readUnder = new EnumMap<>(Location.class);

    /** Throws if a part that an earlier guard has read is past stricter limits. */
    void requireWithin(Location location, Incoming incoming, Limits limits) {
        Limits earlier = readUnder.get(location);
        if (earlier != null && limits.areBelow(earlier)) {
            read(location, incoming, limits);
        }
    }

    /** Parses the query or the body. */
    @Nullable
    Object read(Location location, Incoming incoming, Limits limits) {
        if (location == Location.BODY && !isChecking) {
            return Map.of();
        }
        try {
            Object data = location == Location.BODY ? body(incoming, limits) : query(incoming, limits);
            readUnder.put(location, limits);
            return data;
        } catch (IOException e) {
            refusal = new UncheckedIOException(e);
            throw refusal;
        } catch (Refusal e) {
            refusal = e;
            throw isChecking ? e : new IllegalArgumentException(e.getMessage(), e);
        }
    }

    private Object query(Incoming incoming, Limits limits) {
        query = Forms.pairs(
                Objects.toString(incoming.rawQuery(), "").getBytes(StandardCharsets.UTF_8),
                StandardCharsets.UTF_8,
                limits.formFields(),
                "The query");
        return Forms.nest(query, limits, "The query");
    }

    private @Nullable Object body(Incoming incoming, Limits limits) throws IOException {
        byte[] body = bytes != null ? bytes : receive(incoming, limits);
        if (body.length > limits.bodyBytes()) {
            throw Refusal.tooLarge(limits.bodyBytes());
        }
        bytes = body;
        if (body.length == 0) {
            return Map.of();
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
        if (charset == null) {
            charset = incoming.charset();
        }
        if (!isForm) {
            return new JsonBodies(limits.depth()).read(BodyText.of(body, charset));
        }
        form = Forms.pairs(body, charset, limits.formFields(), "The body");
        return Forms.nest(form, limits, "The body");
    }

    private static byte[] receive(Incoming incoming, Limits limits) throws IOException {
        byte[] body;
        try {
            body = incoming.body().open().readNBytes(limits.bodyBytes() + 1);
        } catch (IllegalStateException readAsText) {
            throw Refusal.failed(READ_ALREADY, null);
        }
        if (body.length == 0
                && (incoming.hasContentLength()
                        || incoming.body().hadContent()
                        || (incoming.headers().containsKey("transfer-encoding")
                                && !incoming.body().wasEmpty()))) {
            throw Refusal.failed(READ_ALREADY, null);
        }
        return body;
    }
}
