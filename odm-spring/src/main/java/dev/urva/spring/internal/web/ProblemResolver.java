package dev.urva.spring.internal.web;

import com.mongodb.MongoException;
import dev.urva.error.DocumentNotFoundException;
import dev.urva.error.StrictModeException;
import dev.urva.error.UniqueViolationException;
import dev.urva.error.ValidationException;
import dev.urva.error.VersionConflictException;
import dev.urva.internal.text.Problem;
import dev.urva.mongo.BatchException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.Ordered;
import org.springframework.dao.DataAccessException;
import org.springframework.dao.DuplicateKeyException;
import org.springframework.dao.OptimisticLockingFailureException;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.transaction.TransactionException;
import org.springframework.web.servlet.HandlerExceptionResolver;
import org.springframework.web.servlet.ModelAndView;

/** Answers Urva's errors with RFC 9457 problems. It comes last, so that the application's own handlers win. */
public final class ProblemResolver implements HandlerExceptionResolver, Ordered {
    private static final int WRITE_CONFLICT = 112;
    private static final int MAX_CAUSES = 10;
    private static final String DUPLICATE = "Another document has the same value";

    private record Answer(HttpStatus status, String detail, List<Problem.Item> items, long omitted) {}

    @Override
    public int getOrder() {
        return LOWEST_PRECEDENCE;
    }

    @Override
    public @Nullable ModelAndView resolveException(
            HttpServletRequest request, HttpServletResponse response, @Nullable Object handler, Exception error) {
        Answer answer = Stream.<Throwable>iterate(error, Objects::nonNull, ProblemResolver::causeOf)
                .limit(MAX_CAUSES)
                .map(ProblemResolver::answerTo)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
        if (answer == null || response.isCommitted()) {
            return null;
        }
        try {
            response.resetBuffer();
            response.setStatus(answer.status().value());
            response.setContentType(MediaType.APPLICATION_PROBLEM_JSON_VALUE);
            response.getOutputStream()
                    .write(Problem.json(
                                    answer.status().value(),
                                    answer.status().getReasonPhrase(),
                                    answer.detail(),
                                    answer.items(),
                                    answer.omitted())
                            .getBytes(StandardCharsets.UTF_8));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return new ModelAndView();
    }

    /** An exception of the application's own has a meaning of its own, whatever caused it. */
    private static @Nullable Throwable causeOf(Throwable error) {
        return error instanceof DataAccessException
                        || error instanceof TransactionException
                        || error instanceof BatchException
                        || error instanceof CompletionException
                        || error instanceof ExecutionException
                ? error.getCause()
                : null;
    }

    private static @Nullable Answer answerTo(Throwable error) {
        if (error instanceof ValidationException invalid && invalid.failure().isEmpty()) {
            return new Answer(
                    HttpStatus.BAD_REQUEST,
                    "Validation failed",
                    invalid.errors().values().stream()
                            .map(each -> item(error, each.path(), each.kind(), each.clientMessage()))
                            .toList(),
                    invalid.omitted());
        }
        if (error instanceof StrictModeException refused) {
            return new Answer(
                    HttpStatus.BAD_REQUEST,
                    "Validation failed",
                    List.of(item(error, refused.path(), "strict", String.valueOf(error.getMessage()))),
                    0);
        }
        if (error instanceof UniqueViolationException duplicate) {
            return new Answer(
                    HttpStatus.CONFLICT,
                    DUPLICATE,
                    duplicate.paths().stream()
                            .map(path -> item(error, path, "unique", "must be unique"))
                            .toList(),
                    0);
        }
        if (error instanceof DuplicateKeyException && !(error.getCause() instanceof UniqueViolationException)) {
            return new Answer(HttpStatus.CONFLICT, DUPLICATE, List.of(), 0);
        }
        boolean isConflict = error instanceof OptimisticLockingFailureException
                || error instanceof VersionConflictException
                || error instanceof DocumentNotFoundException
                || (error instanceof MongoException driver && driver.getCode() == WRITE_CONFLICT);
        return isConflict
                ? new Answer(
                        HttpStatus.CONFLICT,
                        "The document was changed or deleted meanwhile; load it again",
                        List.of(),
                        0)
                : null;
    }

    private static Problem.Item item(Throwable error, String stored, String kind, String message) {
        String path = JavaPaths.of(error, stored);
        String detail = message.replace("path \"" + stored + "\"", "path \"" + path + "\"")
                .replace("ath `" + stored + "`", "ath `" + path + "`");
        return new Problem.Item(
                path, path.isEmpty() ? List.of() : List.of(path.split("\\.", -1)), Map.of("kind", kind), detail);
    }
}
