package dev.urva.internal.validate;

import dev.urva.error.FieldError;
import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.Paths;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CancellationException;

/** The errors of one validation, capped in number and counted beyond that. */
final class Findings {
    private List<Finding> all = List.of();
    private int size;
    private int failures;
    private long omitted;

    int size() {
        return size;
    }

    void add(Finding finding, boolean hidden) {
        if (finding.pending == null && failures++ >= Limits.ERRORS) {
            omitted++;
            return;
        }
        if (all.isEmpty()) {
            all = new ArrayList<>();
        }
        finding.hidden = hidden;
        all.add(finding);
        size++;
    }

    /** Puts the findings from position {@code from} on below a key. */
    void nestUnder(int from, Object key, boolean hidden) {
        for (int i = from; i < all.size(); i++) {
            Finding finding = all.get(i);
            finding.path = Paths.join(key.toString(), finding.path);
            finding.hidden |= hidden;
        }
    }

    /** Waits for the async checks, which have all been started, under one time limit. */
    List<FieldError> await(Duration limit) {
        if (all.isEmpty()) {
            return List.of();
        }
        List<FieldError> errors = new ArrayList<>();
        long deadline = failures == all.size() ? 0 : System.nanoTime() + limit.toNanos();
        try {
            for (Finding finding : all) {
                FieldError error = finding.await(deadline, limit);
                if (error != null && errors.size() < Limits.ERRORS) {
                    errors.add(error);
                } else if (error != null) {
                    omitted++;
                }
            }
            return errors;
        } catch (InterruptedException e) {
            all.stream()
                    .map(finding -> finding.pending)
                    .filter(Objects::nonNull)
                    .forEach(pending -> pending.cancel(true));
            Thread.currentThread().interrupt();
            throw (CancellationException)
                    new CancellationException("Interrupted while waiting for async validators").initCause(e);
        }
    }

    long omitted() {
        return omitted;
    }
}
