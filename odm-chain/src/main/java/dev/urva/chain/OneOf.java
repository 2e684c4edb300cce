package dev.urva.chain;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Passes if any of its alternatives does. Only those that pass write to the request. Immutable. */
public final class OneOf extends RequestCheck {
    private final List<RequestCheck> alternatives;
    private final Object message;

    OneOf(List<RequestCheck> alternatives, Object message) {
        this.alternatives = alternatives;
        this.message = message;
    }

    /**
     * Sets the message of the error.
     *
     * @param replacement usually text
     * @return a changed copy
     */
    public OneOf withMessage(Object replacement) {
        return new OneOf(alternatives, requireNonNull(replacement, "replacement"));
    }

    @Override
    List<Run> apply(Request request, boolean dry) {
        if (request.hasBailed()) {
            return List.of();
        }
        Run own = new Run(request, Definition.NONE);
        List<List<RequestError>> groups = new ArrayList<>();
        List<Definition> declared = new ArrayList<>();
        Map<Object, FieldContext> passed = new LinkedHashMap<>();
        for (RequestCheck alternative : alternatives) {
            List<Run> runs = alternative.apply(request, true);
            List<RequestError> errors =
                    runs.stream().flatMap(run -> run.errors.stream()).toList();
            groups.add(errors);
            runs.forEach(run -> declared.add(run.definition));
            if (errors.isEmpty()) {
                runs.forEach(run -> run.present(true).forEach(field -> passed.put(field.identity(), field)));
            }
        }
        own.alternatives = declared;
        own.fields.addAll(passed.values());
        if (groups.stream().noneMatch(List::isEmpty)) {
            own.errors.add(new RequestError.Alternatives(List.copyOf(groups), message));
        }
        if (!dry) {
            own.fields.forEach(field -> request.write(field.location, field.segments, field.value));
            request.runs.add(own);
        }
        return List.of(own);
    }

    @Override
    public boolean reads(Location location) {
        return new Sequence(alternatives).reads(location);
    }
}
