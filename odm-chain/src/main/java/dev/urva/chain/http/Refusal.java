package dev.urva.chain.http;

import dev.urva.internal.text.Problem;
import java.util.List;

/** A request that cannot be read, with the status to answer. */
final class Refusal extends Exception {
    private static final long serialVersionUID = 1L;

    final int status;
    private final String title;

    private Refusal(int status, String title, String detail) {
        super(detail, null, false, false);
        this.status = status;
        this.title = title;
    }

    static Refusal malformed(String detail) {
        return new Refusal(400, "Bad Request", detail);
    }

    static Refusal tooLarge(int limit) {
        return new Refusal(413, "Content Too Large", "The body is past the limit of " + limit + " bytes");
    }

    static Refusal unsupported(String detail) {
        return new Refusal(415, "Unsupported Media Type", detail);
    }

    String toProblemJson() {
        return Problem.json(status, title, String.valueOf(getMessage()), List.of(), 0);
    }
}
