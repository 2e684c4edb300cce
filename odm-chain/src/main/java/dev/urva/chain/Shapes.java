package dev.urva.chain;

import static java.util.Objects.requireNonNull;

import dev.urva.chain.internal.field.Selector;
import dev.urva.chain.internal.field.ShapeMismatch;
import dev.urva.chain.internal.field.Values;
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

    Map<Place, ShapeMismatch> mismatches() {
        Map<Place, ShapeMismatch> mismatches = new LinkedHashMap<>();
        runs.forEach(run -> mismatches.putAll(run.mismatches));
        fields().filter(field -> field.mismatch != null)
                .forEach(field -> mismatches.merge(
                        field.identity(),
                        requireNonNull(field.mismatch),
                        (one, other) -> one == ShapeMismatch.MADE_TEXT ? one : other));
        if (!mismatches.isEmpty()) {
            fields().forEach(field -> mismatches.computeIfPresent(
                    field.identity(), (place, mismatch) -> excuses(field, mismatch) ? null : mismatch));
        }
        return mismatches;
    }

    /** Whether a chain says that the value at its field may be as it is. */
    private boolean excuses(FieldContext field, ShapeMismatch mismatch) {
        Set<Definition.Shape> asked = field.halted ? Set.of() : field.chain.shapes;
        return switch (mismatch) {
            case MADE_TEXT -> false;
            case UNREADABLE -> field.mismatch == mismatch && !ShapeMismatch.isNothing(field.value);
            case NO_CONTAINER, NO_OBJECT -> field.isPassedOver();
            case NO_ITEMS -> !asked.isEmpty() || hasRulesInside(field.identity());
            case JUDGED_AS_TEXT ->
                asked.contains(Definition.Shape.OBJECT)
                        || asked.contains(Definition.Shape.ARRAY)
                        || hasRulesInside(field.identity());
        };
    }
}
