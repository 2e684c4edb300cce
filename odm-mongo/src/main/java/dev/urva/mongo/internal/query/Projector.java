package dev.urva.mongo.internal.query;

import dev.urva.internal.codec.PlanCodec;
import dev.urva.internal.path.StoredPaths;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.text.Display;
import dev.urva.internal.track.HiddenPaths;
import dev.urva.internal.track.Selection;
import dev.urva.mongo.internal.filter.FormerForms;
import dev.urva.mongo.internal.names.KnownPaths;
import dev.urva.mongo.internal.names.PathNames;
import dev.urva.schema.ClassSchema;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/** Works out what a query loads. */
public final class Projector {
    /**
     * A smaller class that a query's results are read into.
     *
     * @param sources by the class's name for a field, the other names that may hold its value
     */
    public record View<R>(PlanCodec<R> codec, BsonDocument projection, Map<String, List<String>> sources) {
        public R read(RawBsonDocument stored) {
            if (sources.isEmpty()) {
                return codec.read(stored, null);
            }
            BsonDocument fields = Bsons.tree(stored);
            sources.forEach((name, others) -> others.stream()
                    .filter(stored::containsKey)
                    .findFirst()
                    .ifPresent(other -> fields.putIfAbsent(name, stored.get(other))));
            return codec.read(Bsons.raw(fields), null);
        }

        /** The top-level paths that it needs one of, for each field. */
        public Stream<List<String>> needs() {
            return Nodes.plansOf(codec.plan().root())
                    .flatMap(plan -> Stream.of(plan.names))
                    .filter(name ->
                            !codec.plan().spec.variants.isEmpty() || !name.equals(codec.plan().spec.discriminatorKey))
                    .map(name -> Stream.concat(Stream.of(name), sources.getOrDefault(name, List.of()).stream())
                            .toList());
        }
    }

    /**
     * Where a schema has paths that are declared {@code select(false)}.
     *
     * @param paths the outermost ones that a projection can name
     * @param areAllNamed whether no others lie in a map, a recursive schema or only some subtypes
     */
    private record Hidden(List<String> paths, boolean areAllNamed) {}

    private static final String ANY_KEY = ".$*";

    private final ModelCodecs codecs;
    private final Plan plan;
    private final String collection;
    private final ClassSettings schemas;
    private final Map<Class<?>, View<?>> views = new ConcurrentHashMap<>();
    private volatile @Nullable Hidden hidden;

    public Projector(ModelCodecs codecs, String collection, ClassSettings schemas) {
        this.schemas = schemas;
        this.codecs = codecs;
        this.plan = codecs.plan;
        this.collection = collection;
    }

    /** Found on first use, as a recursive schema may not be complete before. */
    private Hidden hidden() {
        Hidden known = hidden;
        if (known == null) {

            List<String> found = new ArrayList<>();
            Nodes.forEachPath(plan, (path, node) -> {
                if (HiddenPaths.hides(node) && found.stream().noneMatch(outer -> Paths.isWithin(path, outer))) {
                    found.add(path);
                }
            });
            // One subtype may show a path that another hides.
            boolean differBySubtype =
                    found.removeIf(path -> !plan.resolve(path).nodes().stream().allMatch(HiddenPaths::hides));
            known = new Hidden(
                    List.copyOf(found),
                    !differBySubtype
                            && !plan.summary().hasFormerNames
                            && plan.summary().hiddenHolders.stream()
                                    .noneMatch(node -> node instanceof MapNode || isRecursive(node)));
            hidden = known;
        }
        return known;
    }

    private static boolean isRecursive(Node node) {
        Set<Plan> plans = Nodes.plansOf(node).collect(Collectors.toSet());
        return plans.stream()
                .flatMap(plan -> Stream.of(plan.nodes))
                .flatMap(child -> Nodes.reachable(child).stream())
                .flatMap(Nodes::plansOf)
                .anyMatch(plans::contains);
    }

    /** Returns the projection to send, or null to load everything. {@code needed} are further paths to load in any case. */
    public @Nullable BsonDocument projection(@Nullable Bson asked, List<String> selected, Collection<String> needed) {
        selected.forEach(
                path -> new KnownPaths(plan).require(path, "Only a declared path can be hidden, and so selected"));
        if (asked == null && hidden().paths().isEmpty()) {
            return null;
        }
        if (plan.isTyped()) {
            throw new IllegalArgumentException(
                    "A half-loaded object would erase fields when saved; project into a smaller record with find(filter, Summary.class)");
        }
        BsonDocument dotted = asked == null
                ? new BsonDocument()
                : Selection.dotted(codecs.render(asked, ClauseMarks.Place.EXPRESSION, true));
        BsonDocument projection =
                new KnownPaths(plan).inKeys("", plan.summary().hasAliases ? codecs.renderKeys(dotted) : dotted);
        projection.forEach(this::requireNoFormerNames);
        List<String> kept = kept(selected);
        if (asked != null && !plan.summary().hiddenHolders.isEmpty()) {
            List<String> unselected = HiddenFields.of(plan).stream()
                    .filter(path -> !HiddenFields.isNamed(path, kept))
                    .toList();
            projection.replaceAll((path, how) -> HiddenFields.expressionWithout(how, unselected));
        }
        kept.addAll(needed);
        if (Selection.isInclusive(projection)) {
            projection.remove(Plan.ID);
            kept.removeIf(path -> projection.isDocument(path) || projection.containsKey(path + ".$"));
            // No projection can name every key of a map, so the map is loaded.
            kept.forEach(path ->
                    add(projection, path.contains(ANY_KEY) ? path.substring(0, path.indexOf(ANY_KEY)) : path, 1));
        } else {
            hidden().paths().stream().filter(path -> !kept.contains(path)).forEach(path -> add(projection, path, 0));
            projection.entrySet().removeIf(entry -> !entry.getValue().isDocument() && kept.contains(entry.getKey()));
        }
        for (String path : List.copyOf(projection.keySet())) {
            StoredPaths.former(plan, path).stream()
                    .filter(former -> !former.endsWith(".$"))
                    .forEach(former -> projection.putIfAbsent(former, projection.get(path)));
        }
        return projection.isEmpty() ? null : projection;
    }

    /** Only a plain path, or a slice of one, can be asked for under each of its names. */
    private void requireNoFormerNames(String path, BsonValue how) {
        boolean isPlain = !path.endsWith(".$")
                && (how.isNumber()
                        || how.isBoolean()
                        || (how instanceof BsonDocument operator && operator.containsKey("$slice")));
        if (isPlain || !plan.summary().hasFormerNames) {
            return;
        }
        if (Stream.concat(Stream.of(path), PathNames.readBy(how).stream())
                .anyMatch(each -> FormerForms.headsOf(plan).contains(Paths.split(each)[0]))) {
            throw new IllegalArgumentException("The projection of `" + Display.line(path)
                    + "` cannot allow for former names; load the path whole, or migrate and remove their declaration");
        }
    }

    /** The selected paths, and those that a save needs. */
    private List<String> kept(List<String> selected) {
        Blueprint spec = plan.spec;
        List<String> kept = new ArrayList<>(Arrays.asList(Plan.ID, spec.versionKey, spec.discriminatorKey));
        kept.removeIf(Objects::isNull);
        kept.addAll(spec.shardKey);
        selected.forEach(path -> kept.add(plan.summary().hasAliases ? plan.storedPath(path) : path));
        return kept;
    }

    /** The server refuses a path beside one that lies inside it. */
    private static void add(BsonDocument projection, String path, int flag) {
        projection.keySet().removeIf(other -> Paths.isWithin(other, path));
        if (projection.keySet().stream().noneMatch(other -> Paths.isWithin(path, other))) {
            projection.put(path, new BsonInt32(flag));
        }
    }

    /** Whether the server leaves out every hidden path of a query that neither projects nor selects. */
    public boolean leavesHidingToServer() {
        return hidden().areAllNamed();
    }

    /**
     * Returns what hides all but the selected paths, and those that an inclusive projection names or reaches into; null if the
     * schema hides nothing.
     */
    public @Nullable HiddenPaths hiddenPaths(@Nullable BsonDocument projection, List<String> selected) {
        if (plan.summary().hiddenHolders.isEmpty()) {
            return null;
        }
        List<List<String>> shown = new ArrayList<>();
        kept(selected).forEach(path -> shown.add(List.of(Paths.split(path))));
        if (projection != null && Selection.isInclusive(projection)) {
            projection.forEach((path, value) -> {
                List<String> segments = List.of(Paths.split(path));
                IntStream.rangeClosed(1, segments.size()).forEach(end -> shown.add(segments.subList(0, end)));
            });
        }
        return new HiddenPaths(plan.summary().hiddenHolders, shown);
    }

    /** Returns a stored document without what is concealed. */
    public RawBsonDocument visible(RawBsonDocument stored, @Nullable HiddenPaths hiddenPaths) {
        if (hiddenPaths == null) {
            return stored;
        }
        BsonDocument tree = Bsons.tree(stored);
        hiddenPaths.strip(plan.root(), tree, List.of());
        return Bsons.raw(tree);
    }

    @SuppressWarnings("unchecked") // A view is cached under its own class.
    public <R> View<R> viewOf(Class<R> type) {
        return (View<R>) views.computeIfAbsent(type, unused -> derive(type));
    }

    private <R> View<R> derive(Class<R> type) {
        ClassSchema.Builder<R> builder = schemas.start(ClassSchema.builder(type));
        codecs.userCodecs().forEach(builder::codec);
        Plan view = ((Plan.Source) builder.build().schema()).plan();
        BsonDocument projection = new BsonDocument();
        Map<String, List<String>> sources = new HashMap<>();
        Nodes.plansOf(view.root())
                .forEach(each -> each.spec.paths.keySet().forEach(name -> {
                    List<String> others = sourcesOf(each, name);
                    Stream.concat(
                                    Stream.of(name),
                                    others.stream().filter(other -> !each.spec.inputAliases.containsKey(other)))
                            .forEach(path -> projection.put(path, new BsonInt32(1)));
                    if (!others.isEmpty()) {
                        sources.put(name, others);
                    }
                }));
        return new View<>(new PlanCodec<>(view, type, collection), projection, sources);
    }

    /** A field of the smaller class may have the Java name of the model's field, and a result the Java name of its own. */
    private List<String> sourcesOf(Plan view, String name) {
        if (name.equals(Plan.ID)) {
            return List.of();
        }
        Stream<String> javaNames = view.spec.inputAliases.keySet().stream()
                .filter(java -> name.equals(view.spec.inputAliases.get(java))
                        && plan.resolve(java).node() == null);
        return Stream.of(
                        StoredPaths.all(plan, plan.storedPath(name)).stream(),
                        view.otherNames(view.slotOf(name)).stream(),
                        javaNames)
                .flatMap(Function.identity())
                .filter(other -> !other.equals(name))
                .distinct()
                .toList();
    }

    /** Returns the projection of some top-level paths, under all of their names. */
    public BsonDocument projectionOf(Collection<String> paths) {
        BsonDocument projection = new BsonDocument();
        paths.stream()
                .flatMap(path -> StoredPaths.all(plan, path).stream())
                .forEach(path -> projection.put(path, new BsonInt32(1)));
        return projection;
    }
}
