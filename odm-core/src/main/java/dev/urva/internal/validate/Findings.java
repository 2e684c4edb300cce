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
final class Findings {
    private List<Finding> all = List.of();
    private int size;
    private int failures;
    private long omitted;

    int size() {
        return size;
    }

    void add(Finding finding, boolean hidden) {
        if (finding.pending == null && finding.deferred == null && failures++ >= Limits.ERRORS) {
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

    List<Finding> all() {
        return all;
    }

    /** Returns the errors of the first stage that has any. */
    List<FieldError> await(Duration limit) {
        List<FieldError> errors = all.isEmpty() ? List.of() : awaitStarted(limit);
        if (all.isEmpty() || !errors.isEmpty()) {
            return errors;
        }
        SortedMap<Integer, List<Finding>> later = all.stream()
                .filter(finding -> finding.deferred != null)
                .collect(Collectors.groupingBy(finding -> finding.stage, TreeMap::new, Collectors.toList()));
        for (List<Finding> stage : later.values()) {
            Findings found = new Findings();
            for (Finding each : stage) {
                int from = found.size();
                requireNonNull(each.deferred).get().forEach(failure -> found.add(failure, failure.hidden));
                found.nestUnder(from, each.path, each.hidden);
            }
            if (found.size() > 0) {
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
            for (Finding finding : all) {
                FieldError error = finding.deferred == null ? finding.await(deadline, limit) : null;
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
