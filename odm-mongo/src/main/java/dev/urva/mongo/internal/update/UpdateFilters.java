package dev.urva.mongo.internal.update;

import dev.urva.internal.path.SubtypeBranch;
import dev.urva.internal.path.SubtypeChoices;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ResolvedPath;
import dev.urva.internal.text.Display;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.filter.StoredFormsFilter;
import dev.urva.mongo.internal.filter.SubtypeConditions;
import dev.urva.mongo.internal.names.KnownPaths;
import dev.urva.mongo.internal.names.PathNames;
import dev.urva.mongo.internal.query.CastReport;
import dev.urva.mongo.internal.query.FilterCaster;
import dev.urva.mongo.internal.write.Effect;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * The filter and the array filters of an update. They tell the subtypes of the embedded objects that it reaches into, and keep it from
 * those that lack its paths.
 */
final class UpdateFilters {
    private final Plan plan;
    private final boolean upsert;
    SubtypeChoices choices = SubtypeChoices.NONE;
    BsonDocument filter;
    List<BsonDocument> arrayFilters;

    /** By path, the forks at which only some of the candidates have it. */
    private final Map<String, List<SubtypeBranch>> limited = new LinkedHashMap<>();

    UpdateFilters(Plan plan, boolean upsert, BsonDocument filter, List<BsonDocument> arrayFilters) {
        this.plan = plan;
        this.upsert = upsert;
        this.filter = filter;
        this.arrayFilters = arrayFilters;
    }

    /** Takes in what the filters say of the objects on a path, and returns where it then leads. */
    ResolvedPath resolve(String path) {
        if (!plan.summary().hasSubtypes) {
            return plan.resolve(path);
        }
        for (SubtypeBranch fork : choices.branchesIn(plan, path)) {
            Plan named = fork.holder().isEmpty() ? null : named(fork);
            choices = named == null ? choices : choices.with(fork, List.of(named));
        }
        List<SubtypeBranch> forks = choices.branchesIn(plan, path).stream()
                .filter(fork -> !fork.holder().isEmpty()
                        && fork.owners().size() < fork.candidates().size())
                .toList();
        if (!forks.isEmpty()) {
            limited.put(path, forks);
        }
        return choices.resolve(plan, path);
    }

    /** An object's path, split at its last positional operator. With none, that and the array are empty. */
    private record Place(String array, String operator, String rest) {
        static Place of(String holder) {
            List<String> segments = List.of(Paths.split(holder));
            for (int i = segments.size() - 1; i > 0; i--) {
                if (Paths.isPositional(segments.get(i))) {
                    return new Place(
                            String.join(".", segments.subList(0, i)),
                            segments.get(i),
                            String.join(".", segments.subList(i + 1, segments.size())));
                }
            }
            return new Place("", "", holder);
        }

        String identifier() {
            return operator.substring(2, operator.length() - 1);
        }

        boolean isFiltered() {
            return operator.startsWith("$[");
        }
    }

    private @Nullable Plan named(SubtypeBranch fork) {
        Place place = Place.of(fork.holder());
        String key = Paths.join(place.rest(), fork.key());
        if (place.isFiltered()) {
            BsonDocument own = arrayFilterOf(place.identifier());
            return own == null ? null : SubtypeConditions.named(fork.base(), own, Paths.join(place.identifier(), key));
        }
        BsonDocument chooser = place.operator().isEmpty() ? filter : elementChosenIn(place.array());
        return chooser == null ? null : SubtypeConditions.named(fork.base(), chooser, key);
    }

    private @Nullable BsonDocument arrayFilterOf(String identifier) {
        return arrayFilters.stream()
                .filter(each -> Clauses.pathsIn(each).anyMatch(path -> Paths.split(path)[0].equals(identifier)))
                .findFirst()
                .orElse(null);
    }

    /** Returns the condition on the element that {@code $} stands for; null unless one plain clause of the filter chooses it. */
    private @Nullable BsonDocument elementChosenIn(String array) {
        List<String> keys = Clauses.pathsIn(filter)
                .filter(path -> Paths.isWithin(path, array))
                .toList();
        List<BsonDocument> clauses = Clauses.of(filter)
                .filter(clause -> keys.contains(clause.getFirstKey()))
                .toList();
        if (keys.size() != 1 || clauses.isEmpty()) {
            return null;
        }
        BsonValue condition = clauses.get(0).get(keys.get(0));
        if (!keys.get(0).equals(array)) {
            return new BsonDocument(keys.get(0).substring(array.length() + 1), condition);
        }
        return condition instanceof BsonDocument operators
                        && operators.size() == 1
                        && operators.get("$elemMatch") instanceof BsonDocument element
                ? element
                : null;
    }

    /** Casts the array filters, and narrows all filters so that a cast update reaches only objects that have its paths. It may respell those. */
    void confine(BsonDocument update, CastReport report) {
        arrayFilters = new ArrayList<>(arrayFilters);
        arrayFilters.replaceAll(each -> castArrayFilter(each, update, report));
        if (limited.isEmpty()) {
            return;
        }
        Map<List<Object>, String> identifiers = new HashMap<>();
        for (Effect effect : Effect.of(update)) {
            String[] segments = Paths.split(effect.path());
            for (SubtypeBranch fork : limited.getOrDefault(effect.path(), List.of())) {
                List<String> holder = Arrays.asList(segments).subList(0, fork.depth());
                Place place = Place.of(String.join(".", holder));
                if (place.isFiltered()) {
                    segments[Paths.split(place.array()).length] = identifiers.computeIfAbsent(
                            List.of(place, fork.owners()), unused -> narrowerOperator(place, fork));
                } else {
                    confineFilter(place, fork, effect.path());
                }
                SubtypeBranch respelled =
                        new SubtypeBranch(String.join(".", holder), fork.base(), fork.candidates(), fork.field());
                choices = choices.with(respelled, fork.owners());
            }
            update.getDocument(effect.operator()).remove(effect.path());
            update.getDocument(effect.operator()).put(String.join(".", segments), effect.operand());
        }
        // The server refuses an array filter that no path uses.
        arrayFilters = usedBy(update, arrayFilters);
    }

    /** Other paths may use the same operator for other subtypes, so it stays as it is. */
    private String narrowerOperator(Place place, SubtypeBranch fork) {
        String identifier = "subtype" + arrayFilters.size();
        BsonDocument own = Objects.requireNonNullElseGet(arrayFilterOf(place.identifier()), BsonDocument::new);
        BsonDocument renamed = Clauses.renamed(own, place.identifier(), identifier);
        arrayFilters.add(Clauses.both(
                renamed, SubtypeConditions.of(Paths.join(identifier, place.rest()), fork.base(), fork.owners())));
        return "$[" + identifier + "]";
    }

    /** An upsert would take a document that the narrower filter passes over for one that is missing. */
    private void confineFilter(Place place, SubtypeBranch fork, String path) {
        BsonDocument subtypes = SubtypeConditions.of(place.rest(), fork.base(), fork.owners());
        BsonDocument element = place.operator().isEmpty() ? new BsonDocument() : elementChosenIn(place.array());
        if (upsert || element == null) {
            throw fork.refusal(path);
        }
        if (place.operator().isEmpty()) {
            filter = Clauses.both(filter, subtypes);
            return;
        }
        BsonDocument narrower =
                new BsonDocument(place.array(), new BsonDocument("$elemMatch", Clauses.both(element, subtypes)));
        filter = Clauses.of(filter)
                .map(clause -> Paths.isWithin(clause.getFirstKey(), place.array()) ? narrower : clause)
                .reduce(new BsonDocument(), Clauses::both);
    }

    private BsonDocument castArrayFilter(BsonDocument given, BsonDocument update, CastReport report) {
        UnaryOperator<String> pathOf = key -> pathIn(update, key);
        List<String> identifiers = new ArrayList<>();
        KnownPaths known = new KnownPaths(plan);
        BsonDocument named = new PathNames(
                        key -> {
                            String identifier = Paths.split(key)[0];
                            String element = pathOf.apply(identifier);
                            identifiers.add(identifier);
                            return identifier + known.require(pathOf.apply(key)).substring(element.length());
                        },
                        name -> false,
                        (key, value) -> known.inValue(pathOf.apply(key), value))
                .filter(given);
        BsonDocument cast = new FilterCaster(plan, report, choices).filter(named, pathOf, FilterCaster.IGNORED);
        return identifiers.isEmpty() || report.hasFailures()
                ? cast
                : StoredFormsFilter.inUpdate(plan).filter(cast, pathOf.apply(identifiers.get(0)), identifiers.get(0));
    }

    /** Turns {@code e.qty} in an array filter into the path that {@code $[e]} stands for. */
    private static String pathIn(BsonDocument update, String key) {
        int dot = key.indexOf('.');
        String marker = ".$[" + (dot < 0 ? key : key.substring(0, dot)) + "]";
        return Effect.of(update).stream()
                .map(Effect::path)
                .filter(path -> path.contains(marker))
                .findFirst()
                .map(path ->
                        path.substring(0, path.indexOf(marker) + marker.length()) + (dot < 0 ? "" : key.substring(dot)))
                .orElseThrow(() -> new IllegalArgumentException(
                        "No path of the schema in the update uses the array filter `" + Display.line(key) + "`"));
    }

    /** Returns the array filters that some path of an update uses. */
    static List<BsonDocument> usedBy(BsonDocument update, List<BsonDocument> filters) {
        return filters.stream()
                .filter(filter -> Clauses.pathsIn(filter)
                        .map(path -> ".$[" + Paths.split(path)[0] + "]")
                        .allMatch(operator -> Effect.of(update).stream()
                                .anyMatch(effect -> effect.path().contains(operator))))
                .toList();
    }
}
