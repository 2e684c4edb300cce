package dev.urva.chain.http;

import static java.util.Objects.requireNonNull;

import dev.urva.chain.ChainResult;
import dev.urva.chain.Chains;
import dev.urva.chain.Location;
import dev.urva.chain.Request;
import dev.urva.chain.RequestCheck;
import dev.urva.error.LimitExceededException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Checks for HTTP requests, with how to read them; give it to a filter. Immutable: each method returns a changed copy. */
public final class Guard {
    /** What to send in place of calling the handler. */
    record Answer(int status, String problem) {
        static final String CONTENT_TYPE = "application/problem+json";
    }

    private static final System.Logger LOG = System.getLogger(Guard.class.getName());

    private final RequestCheck checks;
    private final @Nullable Route route;
    private final Limits limits;
    private final boolean answersInvalid;
    private final boolean refusesUnmatched;

    private Guard(
            RequestCheck checks,
            @Nullable Route route,
            Limits limits,
            boolean answersInvalid,
            boolean refusesUnmatched) {
        this.checks = checks;
        this.route = route;
        this.limits = limits;
        this.answersInvalid = answersInvalid;
        this.refusesUnmatched = refusesUnmatched;
    }

    /**
     * Starts a guard that answers an invalid request with 400 and an RFC 9457 document, and logs a check that could not be made and
     * answers it with a bare 500. A CORS preflight passes unchecked.
     *
     * @param checks run in order
     * @return the guard
     */
    public static Guard of(RequestCheck... checks) {
        return new Guard(Chains.allOf(checks), null, Limits.USUAL, true, false);
    }

    /**
     * Applies the guard to one route only, whose variables become the request's params. Other requests pass unchecked, unless a guard
     * is told to {@link #refuseUnmatched()}.
     *
     * @param method such as {@code PATCH}, or {@code *} for all; {@code GET} covers {@code HEAD}
     * @param template such as {@code /users/{id}}. A segment may hold one {@code {name}}, {@code :name} or {@code *}, and a last
     *     {@code **} is any number of segments
     * @return the changed guard
     * @throws IllegalArgumentException for any other method or template
     */
    public Guard on(String method, String template) {
        return new Guard(checks, Route.of(method, template), limits, answersInvalid, refusesUnmatched);
    }

    /** {@return a guard that answers 404 unless its own route, or that of a guard before it, matches the request} Put it last. For a CORS preflight, only the path must match. */
    public Guard refuseUnmatched() {
        return new Guard(checks, route, limits, answersInvalid, true);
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
        return with(new Limits(limit, limits.depth(), limits.formFields(), limits.fields()));
    }

    /**
     * Limits nesting in the body and the query. Deeper data is answered with 400.
     *
     * @param limit at most 100, which it is unless set
     * @return the changed guard
     */
    public Guard maxDepth(int limit) {
        if (limit < 1 || limit > Limits.MAX_DEPTH) {
            throw new IllegalArgumentException("maxDepth must be from 1 to " + Limits.MAX_DEPTH + ", but is " + limit);
        }
        return with(new Limits(limits.bodyBytes(), limit, limits.formFields(), limits.fields()));
    }

    /**
     * Limits the fields of a form, and of a query. More are answered with 400.
     *
     * @param limit 10,000 unless set
     * @return the changed guard
     */
    public Guard maxFormFields(int limit) {
        return with(new Limits(limits.bodyBytes(), limits.depth(), positive("maxFormFields", limit), limits.fields()));
    }

    /**
     * Limits the fields that the checks select, which bounds their memory. A field counts once for each chain. More are answered with 400.
     *
     * @param limit 200,000 unless set
     * @return the changed guard
     */
    public Guard maxFields(int limit) {
        return with(new Limits(limits.bodyBytes(), limits.depth(), limits.formFields(), positive("maxFields", limit)));
    }

    private static int positive(String name, int limit) {
        if (limit < 1) {
            throw new IllegalArgumentException(name + " must be at least 1, but is " + limit);
        }
        return limit;
    }

    private Guard with(Limits other) {
        return new Guard(checks, route, other, answersInvalid, refusesUnmatched);
    }

    /** {@return a guard that calls the handler for an invalid request too, leaving the result to it} What cannot be read or checked is still refused. */
    public Guard leaveErrorsToHandler() {
        return new Guard(checks, route, limits, false, refusesUnmatched);
    }

    /** Returns the answer to send, or null if the request may go on. */
    @Nullable
    Answer check(Incoming incoming, Reading reading) throws IOException {
        try {
            boolean isPreflight = incoming.isPreflight();
            Map<String, String> params = route == null
                    ? Map.of()
                    : isPreflight ? route.match(incoming.path()) : route.match(incoming.method(), incoming.path());
            reading.hasRoute |= route != null && params != null;
            if (refusesUnmatched && !reading.hasRoute) {
                throw Refusal.notFound();
            }
            if (isPreflight) {
                // Over HTTP/2 a body may come with no header to announce it, and no check has seen that.
                reading.bytes = new byte[0];
                return null;
            }
            return params == null || !reading.applied.add(List.of(this, params))
                    ? null
                    : answerTo(run(params, incoming, reading));
        } catch (Refusal refusal) {
            if (refusal.isOurs()) {
                LOG.log(System.Logger.Level.ERROR, refusal.getMessage(), refusal.getCause());
            }
            return new Answer(refusal.status, refusal.toProblemJson());
        }
    }

    private ChainResult run(Map<String, String> params, Incoming incoming, Reading reading) throws IOException {
        Request.Builder parts = Request.builder()
                .params(params)
                .headers(incoming.headers())
                .cookies(incoming.cookies())
                .maxFields(limits.fields());
        List<Location> parsed = List.of(Location.QUERY, Location.BODY);
        parsed.forEach(location -> parts.deferred(location, () -> reading.read(location, incoming, limits)));
        Request request = reading.request == null ? parts.build() : parts.extend(reading.request);
        reading.request = request;
        reading.refusal = null;
        reading.isChecking = true;
        RuntimeException thrown = null;
        try {
            parsed.stream()
                    .filter(checks::reads)
                    .forEach(location -> reading.requireWithin(location, incoming, limits));
            request.validate(checks);
        } catch (RuntimeException e) {
            thrown = e;
        } finally {
            reading.isChecking = false;
        }
        if (reading.refusal instanceof UncheckedIOException broken) {
            throw requireNonNull(broken.getCause());
        }
        if (reading.refusal != null) {
            throw reading.refusal;
        }
        ChainResult result = request.result();
        if (thrown instanceof LimitExceededException && result.failure().isEmpty()) {
            throw Refusal.malformed(String.valueOf(thrown.getMessage()));
        }
        RuntimeException failure = result.failure().orElse(thrown);
        if (failure != null) {
            throw Refusal.failed("The request could not be checked", failure);
        }
        return result;
    }

    private @Nullable Answer answerTo(ChainResult result) {
        ChainResult strict = answersInvalid ? result.strict() : null;
        return strict == null || strict.isValid() ? null : new Answer(400, strict.toProblemJson());
    }
}
