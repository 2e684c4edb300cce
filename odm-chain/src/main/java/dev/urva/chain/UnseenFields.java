package dev.urva.chain;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Finds the fields of a request that no run has selected, at every depth that rules reach. */
final class UnseenFields {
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
