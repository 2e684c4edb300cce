package dev.urva.mongo.internal.query;

import dev.urva.internal.codec.PlanCodec;
import dev.urva.internal.codec.Reading;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.track.Selection;
import dev.urva.schema.ClassSchema;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/** Works out what a query loads. */
public final class Projector {
    /** A smaller class that a query's results are read into. */
    public record View<R>(PlanCodec<R> codec, BsonDocument projection) {
        public R read(RawBsonDocument stored) {
            return codec.read(stored, Reading.LOAD);
        }
    }

    private final ModelCodecs codecs;
    private final String collection;
    private final Map<Class<?>, View<?>> views = new ConcurrentHashMap<>();
    private volatile @Nullable List<String> hidden;

    public Projector(ModelCodecs codecs, String collection) {
        this.codecs = codecs;
        this.collection = collection;
    }

    /** The paths declared {@code select(false)}; found on first use, as a recursive schema may not be complete before. */
    public List<String> hiddenPaths() {
        List<String> known = hidden;
        if (known == null) {
            List<String> found = new ArrayList<>();
            Nodes.forEachPath(codecs.plan(), (path, node) -> {
                if (node.declared.hidden && found.stream().noneMatch(outer -> Paths.isWithin(path, outer))) {
                    found.add(path);
                }
            });
            known = List.copyOf(found);
            hidden = known;
        }
        return known;
    }

    /** Returns the projection to send, or null to load everything. {@code needed} are further paths to load in any case. */
    public @Nullable BsonDocument projection(@Nullable Bson asked, List<String> selected, Collection<String> needed) {
        if (asked == null && hiddenPaths().isEmpty()) {
            return null;
        }
        Blueprint spec = codecs.plan().spec;
        if (codecs.plan().isTyped()) {
            throw new IllegalArgumentException(
                    "A half-loaded object would erase fields when saved; project into a smaller record with find(filter, Summary.class)");
        }
        BsonDocument projection = new BsonDocument();
        if (asked != null) {
            projection.putAll(codecs.render(asked));
        }
        List<String> kept = new ArrayList<>(Arrays.asList(Plan.ID, spec.versionKey, spec.discriminatorKey));
        kept.removeIf(Objects::isNull);
        Stream.of(spec.shardKey, needed, selected).forEach(kept::addAll);
        if (Selection.isInclusive(projection)) {
            projection.remove(Plan.ID);
            kept.forEach(path -> add(projection, path, 1));
        } else {
            hiddenPaths().forEach(path -> add(projection, path, 0));
            projection.entrySet().removeIf(entry -> !entry.getValue().isDocument() && kept.contains(entry.getKey()));
        }
        return projection.isEmpty() ? null : projection;
    }

    /** The server refuses a path beside one that lies inside it. */
    private static void add(BsonDocument projection, String path, int flag) {
        projection.keySet().removeIf(other -> Paths.isWithin(other, path));
        if (projection.keySet().stream().noneMatch(other -> Paths.isWithin(path, other))) {
            projection.put(path, new BsonInt32(flag));
        }
    }

    @SuppressWarnings("unchecked") // A view is cached under its own class.
    public <R> View<R> viewOf(Class<R> type) {
        return (View<R>) views.computeIfAbsent(type, unused -> derive(type));
    }

    private <R> View<R> derive(Class<R> type) {
        ClassSchema.Builder<R> builder = ClassSchema.builder(type);
        codecs.userCodecs().forEach(builder::codec);
        Plan plan = ((Plan.Source) builder.build().schema()).plan();
        BsonDocument projection = new BsonDocument();
        Nodes.plansOf(plan.root())
                .forEach(each -> each.spec.paths.keySet().forEach(name -> projection.put(name, new BsonInt32(1))));
        return new View<>(new PlanCodec<>(plan, type, collection), projection);
    }

    /** Returns a stored document as the server would give it without its hidden paths. */
    public RawBsonDocument withoutHidden(RawBsonDocument stored) {
        if (hiddenPaths().isEmpty()) {
            return stored;
        }
        BsonDocument visible = Bsons.tree(stored);
        hiddenPaths().forEach(path -> remove(visible, Paths.split(path), 0));
        return Bsons.raw(visible);
    }

    private static void remove(@Nullable BsonValue value, String[] path, int from) {
        if (value instanceof BsonArray elements) {
            elements.forEach(element -> remove(element, path, from));
        } else if (value instanceof BsonDocument fields && from == path.length - 1) {
            fields.remove(path[from]);
        } else if (value instanceof BsonDocument fields) {
            remove(fields.get(path[from]), path, from + 1);
        }
    }
}
