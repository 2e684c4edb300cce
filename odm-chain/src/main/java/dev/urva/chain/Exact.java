package dev.urva.chain;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Fails if a request has fields that no chain names: none of its own, and none that ran before it. Immutable. */
public final class Exact extends RequestCheck {
    private final Sequence chains;
    private final List<Location> locations;
    private final Object message;

    Exact(Sequence chains, List<Location> locations, Object message) {
        this.chains = chains;
        this.locations = locations;
        this.message = message;
    }

    /**
     * Sets the message of the error.
     *
     * @param replacement usually text
     * @return a changed copy
     */
    public Exact withMessage(Object replacement) {
        return new Exact(chains, locations, requireNonNull(replacement, "replacement"));
    }

    /**
     * Says where to look. Of these, a location that no chain names is passed over, unless none is named.
     *
     * @param where the body, the params and the query unless set
     * @return a changed copy
     */
    public Exact in(Location... where) {
        return new Exact(chains, List.of(where), message);
    }

    @Override
    List<Run> apply(Request request, boolean dry) {
        List<Run> runs = new ArrayList<>(chains.apply(request, dry));
        Map<Location, List<List<String>>> known = new LinkedHashMap<>();
        for (Run run : dry ? Stream.concat(request.runs.stream(), runs.stream()).toList() : request.runs) {
            for (Location location : run.definition.locations) {
                if (locations.contains(location)) {
                    run.definition
                            .selectorsIn(location)
                            .forEach(selector -> known.computeIfAbsent(location, unused -> new ArrayList<>())
                                    .add(selector.segments()));
                }
            }
        }
        if (known.isEmpty()) {
            locations.forEach(location -> known.put(location, List.of()));
        }
        List<RequestError.Field> unknown = new ArrayList<>();
        known.forEach((location, patterns) -> unknownIn(request.part(location), List.of(), patterns).stream()
                .distinct()
                .forEach(path -> unknown.add(new RequestError.Field(
                        location, path, Values.visible(Values.get(request.part(location), path)), true, message))));
        Run own = new Run(request, Definition.NONE);
        if (!unknown.isEmpty()) {
            own.errors.add(new RequestError.UnknownFields(
                    List.copyOf(unknown.subList(0, Math.min(unknown.size(), Run.MAX_ERRORS))), message));
        }
        own.omitted = Math.max(0, unknown.size() - Run.MAX_ERRORS);
        if (!dry) {
            request.runs.add(own);
        }
        runs.add(own);
        return runs;
    }

    /** {@code patterns} are the rests of the selectors that have matched the path so far. */
    private static List<List<String>> unknownIn(
            @Nullable Object value, List<String> path, List<List<String>> patterns) {
        if (patterns.contains(List.<String>of()) || patterns.contains(List.of(Selector.ANY_DEPTH))) {
            return List.of();
        }
        List<List<String>> deep = patterns.stream()
                .filter(pattern -> pattern.get(0).equals(Selector.ANY_DEPTH))
                .toList();
        if (!Values.isContainer(value)) {
            return Values.visible(value) != null ? List.of(path) : List.of();
        }
        List<List<String>> unknown = new ArrayList<>();
        for (String key : Values.keysOf(value)) {
            List<String> below = Stream.concat(path.stream(), Stream.of(key)).toList();
            List<List<List<String>>> byWay = Stream.of(
                            after(key, patterns),
                            after(Selector.ANY, patterns),
                            Stream.concat(deep.stream(), after(Selector.ANY_DEPTH, deep).stream())
                                    .distinct()
                                    .toList())
                    .filter(rests -> !rests.isEmpty())
                    .distinct()
                    .map(rests -> unknownIn(Values.child(value, key), below, rests))
                    .toList();
            if (byWay.isEmpty()) {
                unknown.add(below);
            } else if (byWay.stream().noneMatch(List::isEmpty)) {
                byWay.forEach(unknown::addAll);
            }
        }
        return unknown;
    }

    private static List<List<String>> after(String segment, List<List<String>> patterns) {
        return patterns.stream()
                .filter(pattern -> pattern.get(0).equals(segment))
                .map(pattern -> pattern.subList(1, pattern.size()))
                .toList();
    }

    @Override
    public boolean reads(Location location) {
        return locations.contains(location) || chains.reads(location);
    }
}
