package dev.urva.chain;

import static java.util.Objects.requireNonNull;

import dev.urva.chain.internal.field.Selector;
import dev.urva.chain.internal.field.Values;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Fails if a request has fields that no chain names: none of its own, and none that ran before it. Immutable. */
public final class Exact extends RequestCheck {
    private final Sequence chains;
    private final List<Location> locations;
    private final Object message;
    private final boolean isDeep;

    Exact(Sequence chains, List<Location> locations, Object message, boolean isDeep) {
        this.isDeep = isDeep;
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
        return new Exact(chains, locations, requireNonNull(replacement, "replacement"), isDeep);
    }

    /**
     * Says where to look. Of these, a location that no chain names is passed over, unless none is named.
     *
     * @param where the body, the params and the query unless set
     * @return a changed copy
     */
    public Exact in(Location... where) {
        return new Exact(chains, List.of(where), message, isDeep);
    }

    /**
     * {@return a copy that also looks inside each object or array that has rules inside it, though a chain names it as a whole} Of a
     * {@code oneOf}, it knows the fields of the alternatives that passed.
     */
    public Exact deep() {
        return new Exact(chains, locations, message, true);
    }

    @Override
    List<Run> apply(Request request, boolean dry) {
        List<Run> runs = new ArrayList<>(chains.apply(request, dry));
        List<Run> before =
                dry ? Stream.concat(request.runs.stream(), runs.stream()).toList() : request.runs;
        Run unknown = new Run(request, Definition.NONE);
        Consumer<Place> report = place -> unknown.add(new RequestError.Field(
                place.location(),
                List.copyOf(place.segments()),
                Values.visible(Values.get(request.part(place.location()), place.segments())),
                true,
                message));
        if (isDeep) {
            new UnseenFields(request, before).find(locations, report);
        } else {
            findUndeclared(request, before, report);
        }
        Run own = new Run(request, Definition.NONE);
        if (!unknown.errors.isEmpty()) {
            own.errors.add(new RequestError.UnknownFields(
                    unknown.errors.stream().map(RequestError.Field.class::cast).toList(), message));
        }
        own.omitted = unknown.omitted;
        if (!dry) {
            request.runs.add(own);
        }
        runs.add(own);
        return runs;
    }

    private void findUndeclared(Request request, List<Run> runs, Consumer<Place> report) {
        Map<Location, List<List<String>>> known = new LinkedHashMap<>();
        for (Run run : runs) {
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
        known.forEach((location, patterns) -> unknownIn(request.part(location), List.of(), patterns).stream()
                .distinct()
                .forEach(path -> report.accept(new Place(location, path))));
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

    /** Finds the fields of a request that no run has selected, at every depth that rules reach. */
    private static final class UnseenFields {
        private final Request request;
        private final Shapes shapes;
        private final Set<Place> selected;

        UnseenFields(Request request, List<Run> runs) {
            this.request = request;
            shapes = new Shapes(runs);
            selected = shapes.fields().map(FieldContext::identity).collect(Collectors.toSet());
        }

        /** A location that no chain names is passed over, unless none is named. */
        void find(List<Location> locations, Consumer<Place> report) {
            List<Location> named = locations.stream()
                    .filter(location -> !shapes.selectorsIn(location).isEmpty())
                    .toList();
            for (Location location : named.isEmpty() ? locations : named) {
                Place whole = new Place(location, new ArrayList<>());
                if (!selected.contains(whole) || shapes.hasRulesInside(whole)) {
                    inside(whole, request.part(location), report);
                }
            }
        }

        /** The place's path is changed and put back on the way. */
        private void inside(Place place, @Nullable Object container, Consumer<Place> report) {
            for (String key : Values.keysOf(container)) {
                Object value = Values.child(container, key);
                place.segments().add(key);
                boolean hasRules = shapes.hasRulesInside(place);
                if (hasRules && Values.isContainer(value)) {
                    inside(place, value, report);
                } else if (!selected.contains(place) && !(hasRules && Values.visible(value) == null)) {
                    report.accept(place);
                }
                place.segments().remove(place.segments().size() - 1);
            }
        }
    }
}
