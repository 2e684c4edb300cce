package dev.urva.chain;

import dev.urva.internal.text.Problem;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The outcome of the checks that had run on a request when this was made. */
public final class ChainResult {
    /** A change to what {@link #matchedData} gives. */
    public enum Matching {
        /** Only declared leaves: of an object or array that has rules inside it, only what those name. A field that failed any chain is left out. */
        STRICT,
        /** Also the optional fields that were passed over. */
        WITH_OPTIONALS,
        /** Also the fields that failed. */
        WITH_INVALID
    }

    private final Request request;
    private final List<Run> runs;

    ChainResult(Request request, List<Run> runs) {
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
        boolean strict = chosen.contains(Matching.STRICT);
        Set<Object> failedAnywhere = !strict
                ? Set.of()
                : runs.stream()
                        .flatMap(run -> run.fields.stream())
                        .filter(field -> field.failed)
                        .map(FieldContext::identity)
                        .collect(Collectors.toSet());
        Map<String, @Nullable Object> data = new LinkedHashMap<>();
        for (Run run : runs) {
            for (FieldContext field : run.present(chosen.contains(Matching.WITH_OPTIONALS))) {
                if ((field.failed || failedAnywhere.contains(field.identity()))
                        && !chosen.contains(Matching.WITH_INVALID)) {
                    continue;
                }
                if (strict) {
                    putLeaf(data, field);
                } else {
                    put(data, field, field.value);
                }
            }
        }
        return data;
    }

    private void putLeaf(Map<String, @Nullable Object> data, FieldContext field) {
        Object value = field.value;
        if (Values.isContainer(value) && hasRulesInside(field)) {
            if (field.segments.isEmpty() || Values.isContainer(Values.get(data, field.segments))) {
                return;
            }
            value = value instanceof List ? List.of() : Map.of();
        }
        if (value != Values.MISSING) {
            put(data, field, value);
        }
    }

    private void put(Map<String, @Nullable Object> data, FieldContext field, @Nullable Object value) {
        List<String> path = field.segments.isEmpty() ? List.of("") : field.segments;
        Values.set(data, path, Values.copy(value), request.part(field.location));
    }

    private boolean hasRulesInside(FieldContext field) {
        return runs.stream()
                .flatMap(run -> Stream.concat(Stream.of(run.definition), run.alternatives.stream()))
                .flatMap(chain -> chain.selectorsIn(field.location).stream())
                .anyMatch(selector -> selector.reachesBelow(field.segments));
    }

    /**
     * Hands the strictly matched data on, as in {@code result.into(users::create)} or {@code result.into(users::newDocument)}.
     *
     * @param <T> what the target makes
     * @param target takes the data
     * @return what it made
     * @throws IllegalStateException if there are errors, since the data would then be incomplete
     */
    public <T> T into(Function<? super Map<String, @Nullable Object>, T> target) {
        if (!isValid()) {
            throw new IllegalStateException("The request is invalid; check isValid() before using its data");
        }
        return target.apply(matchedData(Matching.STRICT));
    }

    /**
     * {@return the errors as an RFC 9457 problem document, to send as {@code application/problem+json} with status 400}
     * Each member of its {@code errors} has a {@code path}, a JSON {@code pointer}, a {@code location} and a {@code detail}; no value is echoed.
     */
    public String toProblemJson() {
        Stream<Problem.Item> items = errors().stream().flatMap(ChainResult::itemsOf);
        return Problem.json(400, "Bad Request", "Validation failed", items.toList(), omitted());
    }

    private static Stream<Problem.Item> itemsOf(RequestError error) {
        String detail = String.valueOf(error.message());
        if (error instanceof RequestError.Field field) {
            Map<String, String> extra = Map.of("location", field.location().toString());
            return Stream.of(new Problem.Item(field.path(), field.segments(), extra, detail));
        }
        if (error instanceof RequestError.UnknownFields unknown) {
            return unknown.fields().stream().flatMap(ChainResult::itemsOf);
        }
        return Stream.concat(
                Stream.of(new Problem.Item("", List.of(), Map.of(), detail)),
                ((RequestError.Alternatives) error).leastErrored().stream().flatMap(ChainResult::itemsOf));
    }
}
