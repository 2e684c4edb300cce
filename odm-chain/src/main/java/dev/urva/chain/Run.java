package dev.urva.chain;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One check on one request: the fields that it selected, and the errors that it found. */
final class Run {
    static final int MAX_ERRORS = 1000;

    final Request request;
    final Definition definition;
    final List<FieldContext> fields = new ArrayList<>(1);
    final List<RequestError> errors = new ArrayList<>();

    /** For a {@code oneOf}, the definitions of the chains in it. */
    List<Definition> alternatives = List.of();

    long omitted;

    Run(Request request, Definition definition) {
        this.request = request;
        this.definition = definition;
    }

    /** Runs a chain. A dry run neither writes to the request nor counts towards its outcome. */
    static Run of(Request request, Definition chain, boolean dry) {
        Run run = new Run(request, chain);
        if (request.hasBailed()) {
            return run;
        }
        run.select();
        for (Step step : chain.steps) {
            List<FieldContext> active = run.active();
            step.run(run, active);
            if (!dry && step.changesValues()) {
                run.writeBack(active);
            }
        }
        if (chain.single) {
            for (FieldContext field : run.active()) {
                run.refusesContainer(field, null);
            }
        }
        if (!dry) {
            request.runs.add(run);
        }
        return run;
    }

    private void select() {
        Set<Object> seen = definition.selectors.size() > 1 ? new HashSet<>() : null;
        for (int i = 0; i < definition.selectors.size(); i++) {
            for (Location location : definition.locations) {
                for (List<String> path : definition.selectorIn(location, i).select(request.part(location))) {
                    FieldContext field = new FieldContext(request, location, path, i);
                    if (seen == null || seen.add(field.identity())) {
                        fields.add(field);
                    }
                }
            }
        }
    }

    /** The fields that count now. Of a named field in several locations, those that have it do, or else the first. */
    List<FieldContext> present(boolean withOptionals) {
        Absence optional = withOptionals ? null : definition.optional;
        if (definition.locations.size() == 1 && optional == null) {
            return fields;
        }
        List<FieldContext> present = new ArrayList<>(fields.size());
        for (FieldContext field : fields) {
            if ((optional == null || !optional.covers(field.value))
                    && (definition.locations.size() <= 1 || standsForItsName(field))) {
                present.add(field);
            }
        }
        return present;
    }

    private boolean standsForItsName(FieldContext field) {
        if (!field.isMissing() || !definition.selectors.get(field.selector).isFixed()) {
            return true;
        }
        List<FieldContext> twins = fields.stream()
                .filter(other -> other.selector == field.selector)
                .toList();
        return twins.get(0) == field && twins.stream().allMatch(FieldContext::isMissing);
    }

    private List<FieldContext> active() {
        List<FieldContext> present = present(false);
        for (int i = 0; i < present.size(); i++) {
            if (present.get(i).halted) {
                return present.stream().filter(field -> !field.halted).toList();
            }
        }
        return present;
    }

    void writeBack(List<FieldContext> changed) {
        for (FieldContext field : changed) {
            if (!field.halted) {
                request.write(field.location, field.segments, field.value);
            }
        }
    }

    /** Under {@code single()}, fails and stops a field that holds an array or object. */
    boolean refusesContainer(FieldContext field, @Nullable Message message) {
        if (!definition.single || !Values.isContainer(field.value)) {
            return false;
        }
        fail(field, field.value, message);
        field.halted = true;
        return true;
    }

    void fail(FieldContext field, @Nullable Object value, @Nullable Message own) {
        field.failed = true;
        if (errors.size() >= MAX_ERRORS) {
            omitted++;
            return;
        }
        Object shown = definition.hides ? definition.shownInstead : value;
        Object message = Objects.requireNonNullElse(own, definition.message).of(Values.visible(value), field);
        errors.add(new RequestError.Field(
                field.location, field.segments, Values.visible(shown), shown != Values.MISSING, message));
    }

    boolean endsRequest() {
        return definition.bailsRequest && !errors.isEmpty();
    }
}
