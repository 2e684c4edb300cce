package dev.urva.chain;

import java.util.ArrayList;
import java.util.List;

/** Checks that run in order, and count as one alternative of a {@code oneOf}. */
final class Sequence extends RequestCheck {
    private final List<RequestCheck> checks;

    Sequence(List<RequestCheck> checks) {
        this.checks = checks;
    }

    @Override
    List<Run> apply(Request request, boolean dry) {
        List<Run> runs = new ArrayList<>();
        for (RequestCheck check : checks) {
            if (runs.stream().noneMatch(Run::endsRequest)) {
                runs.addAll(check.apply(request, dry));
            }
        }
        return runs;
    }

    @Override
    public boolean reads(Location location) {
        return checks.stream().anyMatch(check -> check.reads(location));
    }
}
