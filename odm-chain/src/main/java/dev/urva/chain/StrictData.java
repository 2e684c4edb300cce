package dev.urva.chain;

import dev.urva.chain.internal.JsValues;
import dev.urva.chain.internal.field.Values;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gathers what rules have seen, and no more, from some parts of a request into one tree. */
final class StrictData {
    private final Request request;
    private final Shapes shapes;
    private final List<ChainResult.Matching> options;
    private final Set<Place> refused = new HashSet<>();

    StrictData(Request request, List<Run> runs, List<ChainResult.Matching> options) {
        this.request = request;
        this.options = options;
        shapes = new Shapes(runs);
        if (!options.contains(ChainResult.Matching.WITH_INVALID)) {
            refused.addAll(shapes.mismatches().keySet());
            shapes.fields().filter(field -> field.failed).forEach(field -> refused.add(field.identity()));
        }
    }

    /** A name in several locations has the value that was checked last, but the path's comes before any other. */
    Map<String, @Nullable Object> ofAll() {
        Map<String, @Nullable Object> data = new LinkedHashMap<>();
        Map<String, Location> owners = new LinkedHashMap<>();
        shapes.fields()
                .filter(this::isHandedOver)
                .forEach(field -> owners.merge(
                        field.segments.isEmpty() ? "" : field.segments.get(0),
                        field.location,
                        (one, other) -> one == Location.PARAMS ? one : other));
        Map<Location, Map<String, @Nullable Object>> parts = new EnumMap<>(Location.class);
        owners.forEach((name, location) -> {
            Map<String, @Nullable Object> part = parts.computeIfAbsent(location, this::of);
            if (part.containsKey(name)) {
                data.put(name, part.get(name));
            }
        });
        return data;
    }

    /** A whole location is under the empty key. */
    Map<String, @Nullable Object> of(Location location) {
        Map<String, @Nullable Object> data = new LinkedHashMap<>();
        shapes.fields()
                .filter(field -> field.location == location && isHandedOver(field))
                .forEach(field -> put(data, field));
        data.forEach((name, value) -> closeGaps(location, new ArrayList<>(List.of(name)), value));
        return data;
    }

    private boolean isHandedOver(FieldContext field) {
        if (field.isMissing() || (field.halted && !field.judged) || refused.contains(field.identity())) {
            return false;
        }
        if (request.madeUp.contains(field.identity()) && isBlank(field.identity(), field.value)) {
            return false;
        }
        return !field.isPassedOver()
                || (field.value == null && (field.wasNull || !isElement(field)))
                || options.contains(ChainResult.Matching.WITH_OPTIONALS);
    }

    /** A null that a sanitizer made clears a field, but an element is cleared by leaving it out. */
    private boolean isElement(FieldContext field) {
        List<String> holder = field.segments.subList(0, Math.max(0, field.segments.size() - 1));
        return Values.get(request.part(field.location), holder) instanceof List;
    }

    /** What a sanitizer makes of a missing value, or makes to hold that. */
    private boolean isBlank(Place place, @Nullable Object value) {
        if (!(value instanceof Map)) {
            return value == null || value instanceof String || JsValues.isNaN(value);
        }
        return Values.keysOf(value).stream().allMatch(key -> {
            Place inner = new Place(
                    place.location(),
                    Stream.concat(place.segments().stream(), Stream.of(key)).toList());
            return request.madeUp.contains(inner) && isBlank(inner, Values.child(value, key));
        });
    }

    private void put(Map<String, @Nullable Object> data, FieldContext field) {
        Object value = field.value;
        if (Values.isContainer(value) && shapes.hasRulesInside(field.identity())) {
            if (field.segments.isEmpty() || Values.isContainer(Values.get(data, field.segments))) {
                return;
            }
            value = value instanceof List ? List.of() : Map.of();
        }
        Values.set(
                data,
                field.segments.isEmpty() ? List.of("") : field.segments,
                Values.copy(value),
                request.part(field.location));
    }

    /** An element that was left out must not come as a null, unless rules give the positions a meaning. */
    private void closeGaps(Location location, List<String> path, @Nullable Object value) {
        if (value instanceof Values.Items items) {
            keepEmptiedElements(location, path, items);
        }
        for (String key : Values.keysOf(value)) {
            path.add(key);
            closeGaps(location, path, Values.child(value, key));
            path.remove(path.size() - 1);
        }
        if (value instanceof Values.Items items
                && items.held.contains(Values.MISSING)
                && !shapes.hasPositions(new Place(location, path))) {
            items.held.removeIf(item -> item == Values.MISSING);
        }
    }

    /** An element that rules have looked into stays, though none of its fields does. */
    private void keepEmptiedElements(Location location, List<String> path, Values.Items items) {
        Object given = Values.get(request.part(location), path);
        for (String key : given instanceof List ? Values.keysOf(given) : List.<String>of()) {
            path.add(key);
            if (Values.child(items, key) == Values.MISSING
                    && Values.child(given, key) instanceof Map
                    && shapes.hasRulesInside(new Place(location, path))
                    && !refused.contains(new Place(location, path))) {
                Values.set(items, List.of(key), Values.copy(Map.of()), null);
            }
            path.remove(path.size() - 1);
        }
    }
}
