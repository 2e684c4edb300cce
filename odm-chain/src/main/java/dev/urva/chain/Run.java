package dev.urva.chain;

import dev.urva.chain.Definition.Message;
import dev.urva.chain.internal.Casing;
import dev.urva.chain.internal.JsValues;
import dev.urva.chain.internal.ShownKeys;
import dev.urva.chain.internal.field.Selector;
import dev.urva.chain.internal.field.ShapeMismatch;
import dev.urva.chain.internal.field.Values;
import dev.urva.error.RejectedValueException;
import dev.urva.internal.text.Display;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One check on one request: the fields that it selected, and the errors that it found. */
final class Run {
    static final int MAX_ERRORS = 1000;

    final Request request;
    final Definition definition;
    final List<FieldContext> fields = new ArrayList<>(1);
    final List<RequestError> errors = new ArrayList<>();

    /** The values on the way to its fields that hold no such fields; at most as many as errors. */
    final Map<Place, ShapeMismatch> mismatches = new LinkedHashMap<>(0);

    /** For a {@code oneOf}, the definitions of the chains in it. */
    final Set<Definition> alternatives = new LinkedHashSet<>(0);

    /** For a {@code oneOf}, the runs of the alternatives that vouch for their fields. */
    final List<Run> passed = new ArrayList<>(0);

    long omitted;
    private @Nullable Set<Place> failedEarlier;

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
                for (List<String> path : select(location, definition.selectorIn(location, i))) {
                    FieldContext field = new FieldContext(request, definition, location, path, i);
                    if (seen == null || seen.add(field.identity())) {
                        fields.add(field);
                    }
                }
            }
        }
    }

    /** Returns the paths that a selector chooses, within the element that a {@code oneOf} is judging if it leads through that. */
    Collection<List<String>> select(Location location, Selector selector) {
        Collection<List<String>> paths = selector.select(
                request.part(location), request.focusOf(location, selector), request.selectable(), (path, mismatch) -> {
                    if (mismatches.size() < MAX_ERRORS) {
                        mismatches.put(new Place(location, path), mismatch);
                    }
                });
        request.countSelected(paths.size());
        return paths;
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

    /** Fails a field with an exception's message, which a client is shown only if it was meant to be. */
    void failBy(FieldContext field, Throwable error) {
        boolean isForClient = error instanceof RejectedValueException;
        String words = Objects.toString(error.getMessage(), "");
        boolean isUsed = !words.isEmpty() && !(definition.hides && (!isForClient || quotes(words, field.value)));
        int count = errors.size();
        fail(field, field.value, isUsed ? Message.fixed(words) : null);
        if (isUsed && !isForClient && errors.size() > count) {
            request.clientMessages.put(errors.get(count), definition.message.of(field.visibleValue(), field));
        }
    }

    /** A very short value is in nearly any sentence, so it counts only as a word. */
    private static boolean quotes(String words, @Nullable Object value) {
        if (Values.isContainer(value)) {
            return Values.keysOf(value).stream().anyMatch(key -> quotes(words, Values.child(value, key)));
        }
        String text = Casing.lower(JsValues.toText(Values.visible(value)).strip());
        String lower = Casing.lower(words);
        return text.length() > 2
                ? lower.contains(text)
                : !text.isEmpty()
                        && Pattern.compile("(?<!\\w)" + Pattern.quote(text) + "(?!\\w)")
                                .matcher(lower)
                                .find();
    }

    void noteFailure(FieldContext field, Throwable error) {
        if (request.failure == null) {
            request.failure = failureOf(field, error);
        }
    }

    /** Under {@code hide()} the cause keeps its class's name and its stack, but not its words. */
    private RuntimeException failureOf(FieldContext field, Throwable error) {
        Throwable cause =
                definition.hides ? new RuntimeException(error.getClass().getName()) : error;
        if (definition.hides) {
            cause.setStackTrace(error.getStackTrace());
        }
        return new IllegalStateException(
                "The check of " + field.location + " field `"
                        + Display.line(Selector.print(ShownKeys.of(field.segments))) + "` could not be made",
                cause);
    }

    /** Whether this chain, or an earlier one, has found the field invalid. */
    boolean hasFailed(FieldContext field) {
        if (failedEarlier == null) {
            failedEarlier = request.runs.stream()
                    .flatMap(run -> run.fields.stream())
                    .filter(each -> each.failed)
                    .map(FieldContext::identity)
                    .collect(Collectors.toSet());
        }
        return field.failed || failedEarlier.contains(field.identity());
    }

    /** Its own definition, and those of its alternatives. */
    Stream<Definition> definitions() {
        return Stream.concat(Stream.of(definition), alternatives.stream());
    }

    /** The runs whose fields and mismatches count for this one. */
    List<Run> vouching() {
        return alternatives.isEmpty()
                ? List.of(this)
                : Stream.concat(Stream.of(withoutFields()), passed.stream()).toList();
    }

    private Run withoutFields() {
        Run bare = new Run(request, definition);
        bare.mismatches.putAll(mismatches);
        return bare;
    }

    void add(RequestError error) {
        if (errors.size() < MAX_ERRORS) {
            errors.add(error);
        } else {
            omitted++;
        }
    }

    boolean endsRequest() {
        return definition.bailsRequest && !errors.isEmpty();
    }
}
