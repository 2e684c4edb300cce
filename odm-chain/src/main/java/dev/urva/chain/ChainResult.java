package dev.urva.chain;

import static java.util.Objects.requireNonNull;

import dev.urva.chain.internal.ShownKeys;
import dev.urva.chain.internal.field.Selector;
import dev.urva.chain.internal.field.ShapeMismatch;
import dev.urva.chain.internal.field.Values;
import dev.urva.internal.text.Display;
import dev.urva.internal.text.Problem;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The outcome of the checks that had run on a request when this was made. */
public final class ChainResult {
    /** A change to what {@link #matchedData} gives. */
    public enum Matching {
        /** Only what {@link #into} hands over. A field that failed any chain, or lacks the shape that its rules expect, is left out. */
        STRICT,
        /** Also the optional fields that were passed over. */
        WITH_OPTIONALS,
        /** Also the fields that failed. */
        WITH_INVALID
    }

    private final Request request;
    private final List<Run> runs;
    private final @Nullable RuntimeException failure;

    ChainResult(Request request, List<Run> runs, @Nullable RuntimeException failure) {
        this.failure = failure;
        this.request = request;
        this.runs = runs;
    }

    /** {@return whether there are no errors} */
    public boolean isValid() {
        for (Run run : runs) {
            if (!run.errors.isEmpty()) {
                return false;
            }
        }
        return true;
    }

    /** {@return the errors, in the order that they were found; at most 1,000 for each chain} */
    public List<RequestError> errors() {
        return runs.stream().flatMap(run -> run.errors.stream()).toList();
    }

    /** {@return how many errors were found beyond those in {@link #errors()}} */
    public long omitted() {
        return runs.stream().mapToLong(run -> run.omitted).sum();
    }

    /**
     * Gathers the fields that chains selected and passed, as sanitized, from all locations into one tree.
     *
     * @param options changes to the choice of fields
     * @return a copy; a whole location is under the empty key
     */
    public Map<String, @Nullable Object> matchedData(Matching... options) {
        List<Matching> chosen = List.of(options);
        if (chosen.contains(Matching.STRICT)) {
            return new StrictData(request, runs, chosen).ofAll();
        }
        Map<String, @Nullable Object> data = new LinkedHashMap<>();
        for (Run run : runs) {
            for (FieldContext field : run.present(chosen.contains(Matching.WITH_OPTIONALS))) {
                if (!field.failed || chosen.contains(Matching.WITH_INVALID)) {
                    Values.set(
                            data,
                            field.segments.isEmpty() ? List.of("") : field.segments,
                            Values.copy(field.value),
                            request.part(field.location));
                }
            }
        }
        return data;
    }

    /**
     * {@return this outcome as {@link #into} and the HTTP filters judge it} It also has an error for each value whose shape kept a rule
     * from seeing it: a single value where rules name elements or fields, and an object or empty array under rules for text.
     */
    public ChainResult strict() {
        Map<Place, ShapeMismatch> mismatches = new Shapes(runs).mismatches();
        if (mismatches.isEmpty()) {
            return this;
        }
        Run own = new Run(request, Definition.NONE);
        for (RequestError error : errors()) {
            if (error instanceof RequestError.Field field) {
                mismatches.remove(new Place(field.location(), field.segments()));
            }
        }
        mismatches.forEach((place, mismatch) -> own.add(new RequestError.Field(
                place.location(), List.copyOf(place.segments()), null, false, mismatch.message)));
        return new ChainResult(
                request, Stream.concat(runs.stream(), Stream.of(own)).toList(), failure);
    }

    /**
     * {@return why a check could not be made, if one could not} That is so if a custom function timed out, or threw what is no verdict on
     * the value, such as a driver, I/O or programming error. Answer it with a bare 500, and log it.
     */
    public Optional<RuntimeException> failure() {
        return Optional.ofNullable(failure);
    }

    /**
     * Hands on the values that rules have seen, as in {@code result.into(users::create)} or {@code result.into(users::newDocument)}.
     *
     * @param <T> what the target makes
     * @param target takes the data
     * @return what it made
     * @throws IllegalStateException if {@link #strict()} has errors or there is a {@link #failure()}, since the data would then be incomplete
     */
    public <T> T into(Function<? super Map<String, @Nullable Object>, T> target) {
        return target.apply(checked().ofAll());
    }

    /**
     * Hands on what {@link #into(Function)} would of one part alone, as in {@code result.into(BODY, changes -> users.patch(id, changes))}.
     *
     * @param <T> what the target makes
     * @param location the part
     * @param target takes the data
     * @return what it made
     * @throws IllegalStateException as {@link #into(Function)} does
     */
    public <T> T into(Location location, Function<? super Map<String, @Nullable Object>, T> target) {
        Map<String, @Nullable Object> data = checked().of(location);
        boolean isWhole = data.size() == 1
                && data.get("") instanceof Map
                && Values.child(request.part(location), "") == Values.MISSING;
        return target.apply(isWhole ? Values.entries(requireNonNull(data.get(""))) : data);
    }

    private StrictData checked() {
        if (failure != null) {
            throw new IllegalStateException(failure.getMessage(), failure.getCause());
        }
        ChainResult strict = strict();
        if (!strict.isValid()) {
            throw new IllegalStateException("The request is invalid"
                    + (isValid() && strict.errors().get(0) instanceof RequestError.Field first
                            ? " at `" + Display.line(Selector.print(ShownKeys.of(first.segments()))) + "` ("
                                    + first.message() + ")"
                            : "")
                    + "; check strict().isValid() before using its data");
        }
        return new StrictData(request, runs, List.of());
    }

    /**
     * {@return the errors as an RFC 9457 problem document, to send as {@code application/problem+json} with status 400}
     * Each member of its {@code errors} has a {@code path}, a JSON {@code pointer}, a {@code location} and a {@code detail}; no value is echoed, a key is cut short, and a thrown message is shown only if it is a rejection.
     */
    public String toProblemJson() {
        Stream<Problem.Item> items = errors().stream().flatMap(this::itemsOf);
        return Problem.json(400, "Bad Request", "Validation failed", items.toList(), omitted());
    }

    private Stream<Problem.Item> itemsOf(RequestError error) {
        String detail = String.valueOf(request.clientMessages.getOrDefault(error, error.message()));
        if (error instanceof RequestError.Field field) {
            Map<String, String> extra = Map.of("location", field.location().toString());
            return Stream.of(new Problem.Item(
                    Selector.print(ShownKeys.of(field.segments())), ShownKeys.of(field.segments()), extra, detail));
        }
        if (error instanceof RequestError.UnknownFields unknown) {
            return unknown.fields().stream().flatMap(this::itemsOf);
        }
        return Stream.concat(
                Stream.of(new Problem.Item("", List.of(), Map.of(), detail)),
                ((RequestError.Alternatives) error).leastErrored().stream().flatMap(this::itemsOf));
    }
}
