package dev.urva.spring.internal.error;

import com.mongodb.MongoException;
import com.mongodb.MongoExecutionTimeoutException;
import com.mongodb.MongoOperationTimeoutException;
import com.mongodb.MongoSocketException;
import com.mongodb.MongoTimeoutException;
import dev.urva.error.DocumentNotFoundException;
import dev.urva.error.FieldError;
import dev.urva.error.UniqueViolationException;
import dev.urva.error.ValidationException;
import dev.urva.error.VersionConflictException;
import dev.urva.mongo.BatchException;
import dev.urva.mongo.internal.session.Transactions;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.ConcurrencyFailureException;
import org.springframework.dao.DataAccessException;
import org.springframework.dao.DataAccessResourceFailureException;
import org.springframework.dao.DuplicateKeyException;
import org.springframework.dao.OptimisticLockingFailureException;
import org.springframework.dao.QueryTimeoutException;
import org.springframework.dao.UncategorizedDataAccessException;
import org.springframework.transaction.UnexpectedRollbackException;

/** Translates Urva's and the driver's exceptions. Those that speak of the data, such as a {@code ValidationException}, stay as they are. */
public final class SpringErrors {
    private SpringErrors() {}

    /** A driver's error that has no name in Spring. */
    private static final class Uncategorized extends UncategorizedDataAccessException {
        private static final long serialVersionUID = 1L;

        Uncategorized(MongoException cause) {
            super(cause.getMessage(), cause);
        }
    }

    public static RuntimeException translated(RuntimeException error) {
        if (error instanceof BatchException batch && batch.getCause() instanceof RuntimeException first) {
            RuntimeException translated = translated(first);
            translated.addSuppressed(new IllegalStateException(batch.getMessage()));
            return translated;
        }
        RuntimeException failure = error instanceof ValidationException invalid ? failureIn(invalid) : null;
        if (failure != null) {
            return failure;
        }
        if (error instanceof UniqueViolationException) {
            return new DuplicateKeyException(error.getMessage(), error);
        }
        if (error instanceof VersionConflictException || error instanceof DocumentNotFoundException) {
            return new OptimisticLockingFailureException(error.getMessage(), error);
        }
        if (!(error instanceof MongoException driver)) {
            return error;
        }
        if (error instanceof MongoExecutionTimeoutException || error instanceof MongoOperationTimeoutException) {
            return new QueryTimeoutException(error.getMessage(), error);
        }
        if (error instanceof MongoSocketException || error instanceof MongoTimeoutException) {
            return new DataAccessResourceFailureException(error.getMessage(), error);
        }
        return Transactions.isTransient(error)
                ? new ConcurrencyFailureException(error.getMessage(), error)
                : new Uncategorized(driver);
    }

    /** Returns the error of a database or of I/O that kept a validator from judging its value; null if there is none. */
    private static @Nullable RuntimeException failureIn(ValidationException invalid) {
        return invalid.errors().values().stream()
                .map(FieldError::reason)
                .filter(reason -> reason instanceof jakarta.validation.ValidationException
                        || reason instanceof DataAccessException
                        || reason instanceof MongoException
                        || reason instanceof UncheckedIOException)
                .map(reason -> translated((RuntimeException) reason))
                .findFirst()
                .orElse(null);
    }

    /** Keeps a transaction from committing where a failure in it was caught. */
    public static void requireNotDoomed(@Nullable RuntimeException doom) {
        if (doom != null) {
            throw new UnexpectedRollbackException(
                    "The transaction was rolled back, as a part of it had failed: " + doom.getMessage(), doom);
        }
    }
}
