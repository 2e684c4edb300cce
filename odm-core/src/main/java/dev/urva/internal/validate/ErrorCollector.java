package dev.urva.internal.validate;

import static java.util.Objects.requireNonNull;

import dev.urva.error.FieldError;
import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.Paths;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CancellationException;
import java.util.stream.Collectors;

/** The errors of one validation, capped in number and counted beyond that. */
final class ErrorCollector {
    List<PendingError> all = List.of();
    int size;
    long omitted;
    private int failures;

    void add(PendingError entry, boolean hidden) {
        if (entry.pending == null && entry.deferred == null && failures++ >= Limits.ERRORS) {
            omitted++;
            return;
        }
        if (all.isEmpty()) {
            all = new ArrayList<>();
        }
        entry.hidden = hidden;
        all.add(entry);
        size++;
    }

    /** Puts the errors from position {@code from} on below a key. */
    void nestUnder(int from, Object key, boolean hidden) {
        for (int i = from; i < all.size(); i++) {
            PendingError entry = all.get(i);
            entry.path = Paths.join(key.toString(), entry.path);
            entry.hidden |= hidden;
        }
    }

    /** Returns the errors of the first stage that has any. */
    List<FieldError> await(Duration limit) {
        List<FieldError> errors = all.isEmpty() ? List.of() : awaitStarted(limit);
        if (all.isEmpty() || !errors.isEmpty()) {
            return errors;
        }
        SortedMap<Integer, List<PendingError>> later = all.stream()
                .filter(entry -> entry.deferred != null)
                .collect(Collectors.groupingBy(entry -> entry.stage, TreeMap::new, Collectors.toList()));
        for (List<PendingError> stage : later.values()) {
            ErrorCollector found = new ErrorCollector();
            for (PendingError each : stage) {
                int from = found.size;
                requireNonNull(each.deferred).get().forEach(failure -> found.add(failure, failure.hidden));
                found.nestUnder(from, each.path, each.hidden);
            }
            if (found.size > 0) {
                omitted = found.omitted;
                return found.awaitStarted(limit);
            }
        }
        return errors;
    }

    /** Waits for the async checks, which have all been started, under one time limit. */
    private List<FieldError> awaitStarted(Duration limit) {
        List<FieldError> errors = new ArrayList<>();
        long deadline = failures == all.size() ? 0 : System.nanoTime() + limit.toNanos();
        try {
            for (PendingError entry : all) {
                FieldError error = entry.deferred == null ? entry.await(deadline, limit) : null;
                if (error != null && errors.size() < Limits.ERRORS) {
                    errors.add(error);
                } else if (error != null) {
                    omitted++;
                }
            }
            return errors;
        } catch (InterruptedException e) {
            all.stream().map(entry -> entry.pending).filter(Objects::nonNull).forEach(pending -> pending.cancel(true));
            Thread.currentThread().interrupt();
            throw (CancellationException)
                    new CancellationException("Interrupted while waiting for async validators").initCause(e);
        }
    }
}
