package dev.urva.chain;

import static java.util.Objects.requireNonNull;

import java.util.EnumMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** The shapes that some runs expect of a request, and the values that lack them. */
final class Shapes {
    private final List<Run> runs;
    private final Map<Location, Set<Selector>> selectors = new EnumMap<>(Location.class);

    Shapes(List<Run> given) {
        runs = given.stream().flatMap(run -> run.vouching().stream()).toList();
        given.stream()
                .flatMap(Run::definitions)
                .distinct()
                .forEach(chain -> chain.locations.forEach(location -> selectors
                        .computeIfAbsent(location, unused -> new HashSet<>())
                        .addAll(chain.selectorsIn(location))));
    }

    /** The fields of the runs, and for a {@code oneOf} those of the alternatives that vouch for them. */
    Stream<FieldContext> fields() {
        return runs.stream().flatMap(run -> run.present(true).stream());
    }

    Set<Selector> selectorsIn(Location location) {
        return selectors.getOrDefault(location, Set.of());
    }

    boolean hasRulesInside(Place place) {
        return selectorsIn(place.location()).stream().anyMatch(selector -> selector.reachesBelow(place.segments()));
    }

    /** Whether a rule names a position in the array at a place. */
    boolean hasPositions(Place place) {
        int depth = place.segments().size();
        return selectorsIn(place.location()).stream()
                .anyMatch(selector -> selector.segments().size() > depth
                        && selector.reachesBelow(place.segments())
                        && Values.indexOf(selector.segments().get(depth)) >= 0);
    }

    Map<Place, Misfit> misfits() {
        Map<Place, Misfit> misfits = new LinkedHashMap<>();
        runs.forEach(run -> misfits.putAll(run.misfits));
        fields().filter(field -> field.misfit != null)
                .forEach(field -> misfits.merge(
                        field.identity(),
                        requireNonNull(field.misfit),
                        (one, other) -> one == Misfit.MADE_TEXT ? one : other));
        if (!misfits.isEmpty()) {
            fields().forEach(field -> misfits.computeIfPresent(
                    field.identity(), (place, misfit) -> excuses(field, misfit) ? null : misfit));
        }
        return misfits;
    }

    /** Whether a chain says that the value at its field may be as it is. */
    private boolean excuses(FieldContext field, Misfit misfit) {
        Set<Definition.Shape> asked = field.halted ? Set.of() : field.chain.shapes;
        return switch (misfit) {
            case MADE_TEXT -> false;
            case UNREADABLE -> field.misfit == misfit && !Misfit.isNothing(field.value);
            case NO_CONTAINER, NO_OBJECT -> field.isPassedOver();
            case NO_ITEMS -> !asked.isEmpty() || hasRulesInside(field.identity());
            case JUDGED_AS_TEXT ->
                asked.contains(Definition.Shape.OBJECT)
                        || asked.contains(Definition.Shape.ARRAY)
                        || hasRulesInside(field.identity());
        };
    }
}
