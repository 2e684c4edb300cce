package dev.urva.mongo.internal.read;

import static java.util.Objects.requireNonNull;

import com.mongodb.client.model.Aggregates;
import com.mongodb.client.model.Filters;
import com.mongodb.client.model.Projections;
import com.mongodb.client.model.changestream.ChangeStreamDocument;
import dev.urva.error.LimitExceededException;
import dev.urva.error.StoredValueException;
import dev.urva.error.UrvaException;
import dev.urva.error.ValidationResult;
import dev.urva.error.ValidatorError;
import dev.urva.hook.Event;
import dev.urva.hook.Query;
import dev.urva.internal.codec.Decoder;
import dev.urva.internal.codec.Reading;
import dev.urva.internal.codec.Renewal;
import dev.urva.internal.path.StoredPaths;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ResolvedPath;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.reflect.TypeUse;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.text.Display;
import dev.urva.internal.track.HiddenPaths;
import dev.urva.internal.track.Selection;
import dev.urva.internal.validate.Validation;
import dev.urva.mongo.internal.check.OutcomeCheck;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.names.KnownPaths;
import dev.urva.mongo.internal.names.PipelineNames;
import dev.urva.mongo.internal.query.Aggregation;
import dev.urva.mongo.internal.query.FilterCaster;
import dev.urva.mongo.internal.query.Projector;
import dev.urva.mongo.internal.scope.ModelScope;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Cursor;
import dev.urva.mongo.internal.store.DriverCalls;
import dev.urva.mongo.internal.store.FindCommand;
import dev.urva.mongo.internal.store.Store;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/** The queries of a model. */
public record Reads<T>(Store<T> store, Settings given) {
    private QueryContext query(Event<Query> event, Bson filter) {
        return new QueryContext(store, event, given, filter);
    }

    public Stream<T> find(Bson filter) {
        return query(Event.FIND, filter).stream(query -> {
            Loader<T> loader = Loader.of(store, query.settings(), List.of());
            return loader.stream(query.find(loader.projection).cursor(Cursor.BATCH_SIZE));
        });
    }

    /** Finds documents as they are stored, with the hooks of {@code find}. {@code read} gets them a batch at a time. */
    public <R> Stream<R> findStored(
            Bson filter, @Nullable BsonDocument projection, Function<List<RawBsonDocument>, List<R>> read) {
        return query(Event.FIND, filter).stream(
                query -> query.find(projection).cursor(Cursor.BATCH_SIZE).stream(Loader.POPULATE_CHUNK, read));
    }

    /** Finds some fields of each match, and what tells its subtype. {@code read} also gets the targets of its links. */
    public <R> Stream<R> findPart(
            Bson filter, BsonDocument projection, BiFunction<RawBsonDocument, @Nullable Linker, R> read) {
        BsonDocument sent = projection.clone();
        Blueprint spec = store.basePlan.spec;
        if (!spec.variants.isEmpty() && Selection.isInclusive(sent)) {
            Stream.concat(Stream.of(spec.discriminatorKey), spec.foreignDiscriminators.stream())
                    .forEach(key -> sent.put(key, new BsonInt32(1)));
        }
        return findStored(filter, sent, batch -> {
            Linker linker = Linker.of(store, given, batch);
            return batch.stream().map(stored -> read.apply(stored, linker)).toList();
        });
    }

    public <R> Stream<R> find(Bson filter, Class<R> type) {
        // The model's own objects can be saved, so they must be loaded as by any find.
        if (type == store.type && store.plan.isTyped()) {
            return find(filter).map(type::cast);
        }

        Projector.View<R> view = store.projector.viewOf(type);
        for (List<String> names : view.needs().toList()) {
            if (names.stream().allMatch(name -> store.plan.resolve(name).node() == null)) {
                throw new IllegalArgumentException(type.getSimpleName() + "." + names.get(0) + " is no path of model `"
                        + store.name + "`; rename it, or use @BsonProperty");
            }
        }
        HiddenPaths hiddenPaths = store.projector.hiddenPaths(view.projection(), given.get(Setting.SELECTED));
        Function<RawBsonDocument, R> read = stored -> view.read(store.projector.visible(
                store.plan.summary().hasFormerNames ? Bsons.raw(Renewal.of(store.plan, stored)) : stored, hiddenPaths));
        return query(Event.FIND, filter).stream(query -> {
            Settings settings = query.settings();
            if (settings.get(Setting.PROJECTION) != null
                    || !settings.get(Setting.POPULATED).isEmpty()) {
                throw new IllegalStateException(type.getSimpleName()
                        + " is the projection of this find, so a hook cannot set another, nor populate");
            }
            return query.find(view.projection())
                    .cursor(Cursor.BATCH_SIZE)
                    .flatMap(stored -> Loader.readable(settings, stored, read));
        });
    }

    public Optional<T> findOne(Bson filter) {
        return query(Event.FIND_ONE, filter).run(query -> {
            Loader<T> loader = Loader.of(store, query.settings(), List.of());
            FindCommand matches = query.find(loader.projection);
            if (query.settings().get(Setting.ON_UNREADABLE) == null) {
                return loader.load(matches.first());
            }
            try (Stream<T> readable = matches.cursor(2)
                    .flatMap(stored -> loader.load(stored).stream().toList())) {
                return readable.findFirst();
            }
        });
    }

    /** Finds a document by its id as a write would find it, with the hooks of {@code findOne}. {@code whole} gets it as it is stored. */
    public Optional<T> findCurrent(Object id, AtomicReference<RawBsonDocument> whole) {
        BsonDocument byId = store.scope.byId(requireNonNull(id, "id"));
        return query(Event.FIND_ONE, byId).run(query -> {
            DriverCalls driver = query.driver();
            // An id in today's form takes the server's fast path, so the other forms wait for a miss.
            whole.set(driver.current(query.castFilter()));
            List<BsonValue> ids = whole.get() == null ? store.formsOfId(id) : List.of();
            if (ids.size() > 1) {
                whole.set(driver.current(ids, new BsonDocument(), store.scope.cast(query.filterWithout(byId))));
            }
            return Loader.ofWholeDocuments(store).load(whole.get());
        });
    }

    public <P> P page(Bson filter, int size, @Nullable String token, BiFunction<List<T>, @Nullable String, P> page) {
        return query(Event.FIND, filter)
                .run(query -> new Pager<>(store, query.settings(), size, token).read(query.castFilter(), page));
    }

    public long count(Bson filter) {
        return query(Event.COUNT, filter).run(query -> query.driver().count(query.castFilter()));
    }

    public long estimateCount() {
        return query(Event.COUNT, new BsonDocument())
                .run(query -> query.driver().estimateCount(query.castFilter()));
    }

    public boolean exists(Bson filter) {
        return query(Event.FIND_ONE, filter)
                .run(query -> query.find(null).onlyIds().first() != null);
    }

    public <V> List<V> distinct(String name, Class<V> type, Bson filter) {
        String path = StoredPaths.today(
                store.plan,
                new KnownPaths(store.plan)
                        .require(name, "For a field that is stored but not mapped, use aggregate with $group"));
        ResolvedPath target = store.plan.resolve(path);
        List<Node> nodes = target.nodes().stream()
                .map(each -> each instanceof ArrayNode array ? array.element() : each)
                .toList();
        @SuppressWarnings("unchecked") // The class of a primitive stands for its box.
        Class<V> boxed = (Class<V>) TypeUse.of(type).boxed();
        HiddenPaths hiddenPaths = store.projector.hiddenPaths(null, List.of());
        return query(Event.DISTINCT, filter).run(query -> {
            Set<V> values = new LinkedHashSet<>();
            for (BsonValue stored : storedValues(path, query)) {
                Node node = readerOf(nodes, stored);
                Object value = stored.isNull() ? null : visibleValue(path, node, stored, hiddenPaths);
                if (value instanceof Miscast) {
                    throw store.codec.unfit(null, Validation.castErrors(path, node, value, target.sensitive()), null);
                }
                if (boxed.isInstance(value)) {
                    values.add(boxed.cast(value));
                } else if (value != null) {
                    throw new ClassCastException("Path `" + Display.line(path) + "` holds a "
                            + value.getClass().getSimpleName() + ", not a " + type.getSimpleName());
                }
            }
            return List.copyOf(values);
        });
    }

    /** Where subtypes give a path several types, a value is read by the one that it is stored as. */
    private static Node readerOf(List<Node> nodes, BsonValue stored) {
        return nodes.stream()
                .filter(node -> node instanceof ScalarNode scalar
                        ? !stored.isDocument() && scalar.hasTodaysType(stored)
                        : stored.isDocument())
                .findFirst()
                .orElse(nodes.isEmpty() ? MixedNode.PLAIN : nodes.get(0));
    }

    private List<BsonValue> storedValues(String path, QueryContext query) {
        List<BsonValue> values = new ArrayList<>();
        BsonDocument rest = query.castFilter();
        for (String spelling : StoredPaths.all(store.plan, path)) {
            values.addAll(query.driver().distinct(spelling, rest));
            // In an array, one element's name says nothing of another's.
            rest = path.indexOf('.') < 0 ? Clauses.both(rest, Clauses.exists(spelling, false)) : rest;
        }
        return values;
    }

    private static @Nullable Object visibleValue(
            String path, Node node, BsonValue stored, @Nullable HiddenPaths hiddenPaths) {
        if (hiddenPaths == null) {
            return Decoder.read(node, stored, Reading.LOAD);
        }
        BsonValue visible = Bsons.copy(stored);
        hiddenPaths.strip(node, visible, List.of(Paths.split(path)));
        Object value = Decoder.read(node, visible, Reading.LOAD);
        hiddenPaths.mark(value, List.of(Paths.split(path)));
        return value;
    }

    public <R> Stream<R> aggregate(List<? extends Bson> pipeline, Class<R> type) {
        if (Bson.class.isAssignableFrom(type)) {
            return aggregate(pipeline, null, stored -> stored.decode(store.codecs.documents(type)));
        }
        Projector.View<R> view = store.projector.viewOf(type);
        return aggregate(pipeline, view.codec().plan(), view::read);
    }

    /** {@code results} is the plan of what {@code decode} gives; null for plain BSON. */
    public <R> Stream<R> aggregate(
            List<? extends Bson> pipeline, @Nullable Plan results, Function<RawBsonDocument, R> decode) {
        return query(Event.AGGREGATE, new BsonDocument()).withStages(pipeline).stream(query -> {
            BsonDocument cast = query.castFilter();
            List<BsonDocument> stages = new ArrayList<>(query.pipeline());
            BsonDocument first = stages.isEmpty() ? new BsonDocument() : stages.get(0);
            boolean leadsWithMatch = first.isDocument("$match");
            // Only a leading $match sees the values as the schema describes them.
            BsonDocument asked = leadsWithMatch ? first.getDocument("$match") : new BsonDocument();
            new KnownPaths(store.plan).inFilter(asked);
            BsonDocument own = FilterCaster.cast(store.plan, asked);
            BsonDocument match = Clauses.both(store.scope.inAnyForm(store.plan, own), cast);
            PipelineNames names = new PipelineNames(store.plan);
            List<BsonDocument> later = stages.subList(leadsWithMatch ? 1 : 0, stages.size());
            Collections.copy(later, names.aggregation(later));
            query.driver().requireUnderstood(match, names.named, names.sortedBy);
            if (leadsWithMatch) {
                stages.set(0, new BsonDocument("$match", match));
            } else if (!cast.isEmpty()) {
                boolean mustLead = Stream.of("$geoNear", "$search", "$vectorSearch")
                        .anyMatch(Clauses.unmarkedKeys(first)::containsKey);
                stages.add(mustLead ? 1 : 0, new BsonDocument("$match", cast));
            }
            List<BsonDocument> sent = store.backend.aggregation().of(store.plan, stages);
            return query.driver()
                    .aggregate(sent)
                    .map(
                            results == null || Aggregation.keepsDocumentsWhole(sent)
                                    ? decode
                                    : decode.andThen(store.baselines.partials.notingProjected(store, results)));
        });
    }

    public <R> Stream<R> audit(LongConsumer progress, BiFunction<@Nullable Object, ValidationResult, R> finding) {
        AtomicLong checked = new AtomicLong();
        return store.driver(given).find(ModelScope.ofSubtype(store.plan)).cursor(Cursor.BATCH_SIZE).stream(
                100, chunk -> {
                    List<R> invalid = new ArrayList<>();
                    for (RawBsonDocument stored : chunk) {
                        ValidationResult result = checkWithinLimits(stored);
                        if (!result.isValid()) {
                            invalid.add(finding.apply(Bsons.plain(stored.get(Plan.ID)), result));
                        }
                    }
                    progress.accept(checked.addAndGet(chunk.size()));
                    return invalid;
                });
    }

    private ValidationResult checkWithinLimits(RawBsonDocument stored) {
        try {
            return OutcomeCheck.validate(store.basePlan, stored, Reading.EXACT);
        } catch (LimitExceededException e) {
            return ValidationResult.of(
                    List.of(new ValidatorError("limit", "", null, String.valueOf(e.getMessage()), e)), 0);
        }
    }

    /** Each event comes with what gives its document, or throws why that does not fit the model. */
    public <R> Stream<R> watch(BiFunction<ChangeStreamDocument<?>, Supplier<Optional<T>>, R> change) {
        if (given.get(Setting.RESUME_AFTER) != null && given.get(Setting.START_AFTER) != null) {
            throw new IllegalArgumentException("watch takes either resumeAfter(..) or startAfter(..)");
        }
        Loader<T> loader = Loader.ofWholeDocuments(store);
        List<Bson> stages = new ArrayList<>();
        ModelScope.ofSubtype(store.plan)
                .forEach((key, name) -> stages.add(Aggregates.match(
                        Filters.or(Filters.eq("fullDocument." + key, name), Filters.eq("fullDocument", null)))));
        // Beside the document, the changed values could take an event past 16 MB.
        List<String> unwanted = new ArrayList<>(List.of("updateDescription"));
        Objects.requireNonNullElseGet(loader.projection, BsonDocument::new)
                .keySet()
                .forEach(hidden -> unwanted.add("fullDocument." + hidden));
        stages.add(Aggregates.project(Projections.exclude(unwanted)));
        return store.driver(given).watch(stages).flatMap(event -> {
            Supplier<Optional<T>> document;
            try {
                Optional<T> loaded = loader.load(event.getFullDocument());
                document = () -> loaded;
            } catch (UrvaException unfit) {
                Consumer<? super StoredValueException> handler = given.get(Setting.ON_UNREADABLE);
                if (handler != null && unfit instanceof StoredValueException unreadable) {
                    handler.accept(unreadable);
                    return List.of();
                }
                document = () -> {
                    throw unfit;
                };
            }
            return List.of(change.apply(event, document));
        });
    }
}
