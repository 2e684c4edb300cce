package dev.urva.chain.http;

import dev.urva.internal.text.Problem;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A request that cannot be read, with the status to answer. It is unchecked, as a part is read when a check first asks for it. */
final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1L;

    final int status;
    private final String title;

    private Refusal(int status, String title, String detail) {
        this(status, title, detail, null);
    }

    private Refusal(int status, String title, String detail, @Nullable Throwable cause) {
        super(detail, cause, false, false);
        this.status = status;
        this.title = title;
    }

    static Refusal malformed(String detail) {
        return new Refusal(400, "Bad Request", detail);
    }

    static Refusal tooLarge(int limit) {
        return new Refusal(413, "Content Too Large", "The body is past the limit of " + limit + " bytes");
    }

    static Refusal notFound() {
        return new Refusal(404, "Not Found", "No route matches the request");
    }

    /** The cause is for the log alone. */
    static Refusal failed(String detail, @Nullable Throwable cause) {
        return new Refusal(500, "Internal Server Error", detail, cause);
    }

    /** Whether the fault is the server's. */
    boolean isOurs() {
        return status == 500;
    }

    static Refusal unsupported(String detail) {
        return new Refusal(415, "Unsupported Media Type", detail);
    }

    String toProblemJson() {
        return Problem.json(status, title, String.valueOf(getMessage()), List.of(), 0);
    }
}
