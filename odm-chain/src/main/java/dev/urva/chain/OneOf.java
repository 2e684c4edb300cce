package dev.urva.chain;

import static java.util.Objects.requireNonNull;

import dev.urva.chain.internal.field.Selector;
import dev.urva.internal.text.Display;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Passes if any of its alternatives does. Only those that pass write to the request. Immutable. */
public final class OneOf extends RequestCheck {
    private final List<RequestCheck> alternatives;
    private final Object message;

    /** Selects the values that are each judged alone; null to judge the request as a whole. */
    private final @Nullable Definition elements;

    OneOf(List<RequestCheck> alternatives, Object message, @Nullable Definition elements) {
        this.alternatives = alternatives;
        this.message = message;
        this.elements = elements;
    }

    /**
     * Sets the message of the error.
     *
     * @param replacement usually text
     * @return a changed copy
     */
    public OneOf withMessage(Object replacement) {
        return new OneOf(alternatives, requireNonNull(replacement, "replacement"), elements);
    }

    /**
     * Judges each element of an array by itself, so that one may pass one alternative and the next another.
     *
     * @param location the part of the request
     * @param field such as {@code items.*}; a field of the alternatives that starts with it stands for the element at hand
     * @return a changed copy
     */
    public OneOf forEach(Location location, String field) {
        Selector selector = Selector.parse(field);
        if (!selector.segments().contains(Selector.ANY) || selector.segments().contains(Selector.ANY_DEPTH)) {
            throw new IllegalArgumentException(
                    "Field `" + Display.line(field) + "` must choose elements with *, as in items.*, and have no **");
        }
        return new OneOf(alternatives, message, new Definition(List.of(location), List.of(selector)));
    }

    @Override
    List<Run> apply(Request request, boolean dry) {
        if (request.hasBailed()) {
            return List.of();
        }
        Run own = new Run(request, Definition.NONE);
        if (elements == null) {
            judge(own);
        } else {
            Location location = elements.locations.get(0);
            Selector selector = elements.selectorIn(location, 0);
            for (List<String> element : own.select(location, selector)) {
                request.focus.push(new Request.Focus(selector, new Place(location, element)));
                try {
                    judge(own);
                } finally {
                    request.focus.pop();
                }
            }
            own.alternatives.add(elements);
        }
        if (!dry) {
            own.fields.forEach(field -> request.write(field.location, field.segments, field.value));
            request.runs.add(own);
        }
        return List.of(own);
    }

    private void judge(Run own) {
        List<List<RequestError>> groups = new ArrayList<>();
        List<List<Run>> passing = new ArrayList<>();
        for (RequestCheck alternative : alternatives) {
            List<Run> runs = alternative.apply(own.request, true);
            List<RequestError> errors =
                    runs.stream().flatMap(run -> run.errors.stream()).toList();
            groups.add(errors);
            runs.forEach(run -> run.definitions().forEach(own.alternatives::add));
            if (errors.isEmpty()) {
                passing.add(runs);
            }
        }
        if (passing.isEmpty()) {
            own.add(new RequestError.Alternatives(List.copyOf(groups), message));
            return;
        }
        Map<Place, FieldContext> passed = new LinkedHashMap<>();
        passing.forEach(runs ->
                runs.forEach(run -> run.present(true).forEach(field -> passed.put(field.identity(), field))));
        own.fields.addAll(passed.values());
        // An alternative may pass only because its rules could not see a value; it vouches for nothing if another did
        // see.
        List<List<Run>> seeing = passing.size() == 1
                ? passing
                : passing.stream()
                        .filter(runs -> new Shapes(runs).mismatches().isEmpty())
                        .toList();
        (seeing.isEmpty() ? passing : seeing).forEach(runs -> runs.forEach(run -> own.passed.addAll(run.vouching())));
    }

    @Override
    public boolean reads(Location location) {
        return new Sequence(alternatives).reads(location)
                || (elements != null && elements.locations.contains(location));
    }
}
