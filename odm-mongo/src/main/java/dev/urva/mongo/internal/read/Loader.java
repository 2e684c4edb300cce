package dev.urva.mongo.internal.read;

import dev.urva.document.Doc;
import dev.urva.error.StoredValueException;
import dev.urva.hook.Event;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.lifecycle.Lifecycle;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.text.Display;
import dev.urva.internal.track.HiddenPaths;
import dev.urva.internal.track.ScopedValues;
import dev.urva.internal.track.Selection;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Cursor;
import dev.urva.mongo.internal.store.Store;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** Turns the results of one query into the model's values: decoded, marked by the projection, populated and hooked. */
public final class Loader<T> {
    static final int POPULATE_CHUNK = 1000;

    private final Store<T> store;
    private final Settings settings;
    public final @Nullable BsonDocument projection;
    private final @Nullable Selection selection;
    private final @Nullable HiddenPaths hiddenPaths;
    private final Populator<T> populator;
    private final UnaryOperator<Object> hooks;

    /** For the results of a query that is sent with {@link #projection}. */
    static <T> Loader<T> of(Store<T> store, Settings settings, Collection<String> neededPaths) {
        boolean asksForAll = settings.get(Setting.PROJECTION) == null
                && settings.get(Setting.SELECTED).isEmpty()
                && settings.get(Setting.POPULATED).isEmpty();
        return new Loader<>(store, settings, neededPaths, asksForAll && store.projector.leavesHidingToServer());
    }

    private Loader(Store<T> store, Settings settings, Collection<String> neededPaths, boolean serverHidesAll) {
        this.store = store;
        this.settings = settings;
        this.populator = new Populator<>(store, settings);
        this.hooks = decoded -> Lifecycle.loaded(store.plan, decoded);
        List<String> toPopulate = populator.neededPaths();
        List<String> selected = new ArrayList<>(settings.get(Setting.SELECTED));
        selected.addAll(toPopulate);
        this.projection = store.projector.projection(settings.get(Setting.PROJECTION), selected, neededPaths);
        toPopulate.forEach(this::requireNotExcluded);
        this.selection = projection == null ? null : Selection.of(projection);
        this.hiddenPaths = serverHidesAll ? null : store.projector.hiddenPaths(projection, selected);
    }

    /** To load the object around a path would show more than was asked for. */
    private void requireNotExcluded(String path) {
        Objects.requireNonNullElseGet(projection, BsonDocument::new).forEach((outer, how) -> {
            if (Paths.isWithin(path, outer) && Selection.isExclusion(how)) {
                throw new IllegalArgumentException("Path `" + Display.line(path) + "` cannot be populated, as `"
                        + Display.line(outer) + "` is not loaded; select or project that");
            }
        });
    }

    /** For documents that were read with no projection. */
    static <T> Loader<T> ofWholeDocuments(Store<T> store) {
        return new Loader<>(store, store.settings(), List.of(), false);
    }

    /** For the document that a write returns, so what can be known to fail must fail first. */
    public static <T> Loader<T> beforeWrite(Store<T> store, Settings settings) {
        Loader<T> loader = of(store, settings, List.of());
        loader.populator.requireTargets();
        return loader;
    }

    /** Whether a stored document can make {@link #load} throw. */
    public boolean mayFail() {
        return store.plan.isTyped()
                || !settings.get(Setting.POPULATED).isEmpty()
                || store.plan.summary().hasLiveChildren
                || Nodes.plansOf(store.plan.root()).anyMatch(plan -> plan.spec.hooks.has(Event.LOAD));
    }

    @SuppressWarnings("StreamToIterable") // The cursor goes through each chunk once.
    Stream<T> stream(Cursor<RawBsonDocument> cursor) {
        boolean loadsTargets = !settings.get(Setting.POPULATED).isEmpty() || store.basePlan.summary().hasLinks;
        if (!loadsTargets && settings.get(Setting.ON_UNREADABLE) == null) {
            return cursor.map(stored -> read(stored, null));
        }
        return cursor.stream(loadsTargets ? POPULATE_CHUNK : 1, this::loadAll);
    }

    /**
     * The values of some stored documents, up to one that cannot be read.
     *
     * @param passed how many documents come before that one
     */
    record Loaded<T>(List<T> values, int passed, @Nullable StoredValueException failure) implements Iterable<T> {
        /** Gives the values, and then throws the failure. */
        @Override
        public Iterator<T> iterator() {
            return failure == null
                    ? values.iterator()
                    : Stream.concat(values.stream(), Stream.<T>generate(() -> {
                                throw failure;
                            }))
                            .iterator();
        }
    }

    public Optional<T> load(@Nullable RawBsonDocument stored) {
        Iterator<T> loaded = stored == null
                ? Collections.emptyIterator()
                : loadAll(List.of(stored)).iterator();
        return loaded.hasNext() ? Optional.of(loaded.next()) : Optional.empty();
    }

    Loaded<T> loadAll(List<RawBsonDocument> stored) {
        List<T> values = new ArrayList<>(stored.size());
        int passed = 0;
        StoredValueException failure = null;
        Linker linker = Linker.of(store, settings, stored);
        try {
            for (; passed < stored.size(); passed++) {
                values.addAll(readable(settings, stored.get(passed), each -> read(each, linker)));
            }
        } catch (StoredValueException e) {
            failure = e;
        }
        populator.populate(values);
        return new Loaded<>(values, passed, failure);
    }

    /** Returns the one value of a document, or none if it cannot be read and the caller has asked to hear of that. */
    static <S, R> List<R> readable(Settings settings, S stored, Function<S, R> read) {
        try {
            return List.of(read.apply(stored));
        } catch (StoredValueException e) {
            Consumer<? super StoredValueException> handler = settings.get(Setting.ON_UNREADABLE);
            if (handler == null) {
                throw e;
            }
            handler.accept(e);
            return List.of();
        }
    }

    private T read(RawBsonDocument stored, @Nullable Linker linker) {
        T decoded;
        if (linker != null) {
            decoded = store.type.cast(linker.read(store, stored));
        } else if (store.plan.isTyped()) {
            decoded = store.load(stored, null, hooks);
        } else {
            decoded = store.codec.read(store.projector.visible(stored, hiddenPaths), null);
        }
        Object id = store.basePlan.valueOf(decoded, Plan.ID);
        if (id != null) {
            Plan plan = store.basePlan.planOf(decoded);
            if (!plan.binding.isMutable()) {
                store.loads.remember(id, stored);
            }
            store.baselines.partials.noteWhole(store.basePlan, decoded);
            store.loads.rememberId(id, Encoder.toBson(plan.nodes[plan.slotOf(Plan.ID)], id), stored);
        }
        if (hiddenPaths != null) {
            hiddenPaths.mark(decoded, List.of());
        }
        if (selection != null) {
            selection.applyTo(decoded);
        }
        if ((selection != null || hiddenPaths != null) && store.basePlan.summary().hasScopedDefaults) {
            ScopedValues.forgetUnfounded((Doc) decoded);
        }
        return store.plan.isTyped() ? decoded : store.type.cast(hooks.apply(decoded));
    }
}
