package dev.urva.mongo.internal.store;

import dev.urva.hook.Event;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.Plan;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** The models of one ODM. References to a class or a name go to the first model that the program makes for it. Thread-safe. */
public final class KnownModels<M> {
    private static final Set<Event<?>> POPULATE_EVENTS = Set.of(Event.FIND, Event.COUNT, Event.LOAD);

    private enum Origin {
        /** Derived because a reference needed it. The program has not seen it, so it gives way to the program's first. */
        REFERENCE,
        /** Derived because the program asked for the model of a class. */
        CLASS,
        /** As above, but a later model has hooks that a populate would pass by. */
        AMBIGUOUS,
        /** Made by the program from a schema. */
        SCHEMA
    }

    private record First<M>(M model, Origin origin) {}

    private final Function<M, Store<?>> stores;
    private final Function<Class<?>, M> deriver;
    private final Map<Object, First<M>> firsts = new ConcurrentHashMap<>();
    private final Map<String, Class<?>> classesByName = new ConcurrentHashMap<>();

    /** Held weakly, as a program may make one for each call. */
    private final Set<M> all = weakSet();

    /** By collection. A plan outlives its model while a session's or a subtype's view of that model is in use. */
    private final Map<String, Set<Plan>> plans = new ConcurrentHashMap<>();

    /** By collection, since one model may save what another has loaded. */
    private final Map<String, Baselines> baselines = new ConcurrentHashMap<>();

    public KnownModels(Function<M, Store<?>> stores, Function<Class<?>, M> deriver) {
        this.stores = stores;
        this.deriver = deriver;
    }

    private static <E> Set<E> weakSet() {
        return Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));
    }

    public List<M> all() {
        return new ArrayList<>(all);
    }

    List<Plan> plansOn(String collection) {
        return new ArrayList<>(plans.getOrDefault(collection, Set.of()));
    }

    Baselines baselinesOf(String collection) {
        return baselines.computeIfAbsent(collection, unused -> new Baselines());
    }

    private void remember(Object key, M model) {
        Store<?> store = stores.apply(model);
        all.add(model);
        plans.computeIfAbsent(store.collectionName, unused -> weakSet()).add(store.basePlan);
        if (key instanceof Class<?> type) {
            classesByName.putIfAbsent(type.getSimpleName(), type);
        }
    }

    /** Adds a model that the program has made of a schema. {@code key} is its class, or the name of a model of documents. */
    public void add(Object key, M model) {
        remember(key, model);
        firsts.merge(key, new First<>(model, Origin.SCHEMA), (first, later) -> {
            if (first.origin() == Origin.REFERENCE) {
                all.remove(first.model());
                return later;
            }
            return first.origin() == Origin.CLASS && readHooksOf(model) > readHooksOf(first.model())
                    ? new First<>(first.model(), Origin.AMBIGUOUS)
                    : first;
        });
    }

    private long readHooksOf(M model) {
        return Nodes.reachable(stores.apply(model).basePlan.root()).stream()
                .flatMap(Nodes::plansOf)
                .flatMap(plan -> plan.spec.hooks.all().stream())
                .filter(hook -> POPULATE_EVENTS.contains(hook.event()))
                .count();
    }

    /** Returns the model of a class to the program. */
    public M of(Class<?> type) {
        First<M> first = firstOf(type);
        if (first.origin() == Origin.REFERENCE
                && !firsts.replace(type, first, new First<>(first.model(), Origin.CLASS))) {
            return of(type);
        }
        return first.model();
    }

    private First<M> firstOf(Class<?> type) {
        First<M> known = firsts.get(type);
        if (known != null) {
            return known;
        }
        // Not inside the map's own lock, as extending a schema may ask for other models.
        First<M> made = new First<>(deriver.apply(type), Origin.REFERENCE);
        return firsts.computeIfAbsent(type, unused -> {
            remember(type, made.model());
            return made;
        });
    }

    /** Returns the store of the model that a reference names, by its class or its name. */
    public Store<?> referred(Object reference) {
        First<M> first = reference instanceof Class<?> type ? firstOf(type) : firsts.get(reference);
        if (first == null) {
            Class<?> named = classesByName.get(reference.toString());
            if (named != null) {
                return referred(named);
            }
            throw new IllegalStateException(
                    "No model is named `" + reference + "`; make it before populating references to it");
        }
        Store<?> store = stores.apply(first.model());
        if (first.origin() == Origin.AMBIGUOUS) {
            throw new IllegalStateException("References go to the first model of " + store.name
                    + ", which lacks the find or load hooks of a later one; make the model that they are to use, with odm.model(schema), before the first call of odm.model("
                    + store.name + ".class)");
        }
        return store;
    }
}
