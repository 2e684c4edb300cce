package dev.urva.mongo.internal.read;

import static dev.urva.mongo.internal.settings.Setting.IS_POPULATING;
import static java.util.Objects.requireNonNull;

import dev.urva.internal.codec.Decoder;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.codec.Reading;
import dev.urva.internal.lifecycle.Checkpoint;
import dev.urva.internal.lifecycle.Lifecycle;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.Link;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.CastException;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.store.UnseenReferences;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/**
 * Reads documents with the targets of their links in place. It asks for those once for each model and level, and makes one object
 * of each document. For one thread and one batch of results.
 */
public final class Linker implements Decoder.Links {
    private static final int IDS_PER_QUERY = 10_000;

    private record Key(Plan plan, BsonValue id) {}

    private final Store<?> referrer;
    private final Settings settings;
    private final Map<Key, Optional<RawBsonDocument>> fetched = new HashMap<>();
    private final Map<Key, Object> made = new HashMap<>();

    /** The documents that are being read, each with the object that a link back to it was given. */
    private final Map<Key, Optional<Object>> open = new HashMap<>();

    /** The targets that the document which is being read refers to, and that are hidden or gone. */
    private Set<Link.Address> unseen = new HashSet<>();

    private Linker(Store<?> referrer, Settings settings) {
        this.referrer = referrer;
        this.settings = settings;
    }

    /** Fetches the targets of some documents; returns null if their model has no links. */
    public static @Nullable Linker of(Store<?> store, Settings settings, List<RawBsonDocument> documents) {
        if (!store.basePlan.summary().hasLinks) {
            return null;
        }
        Linker linker = new Linker(store, settings);
        Set<Link.Address> wanted = new LinkedHashSet<>();
        documents.forEach(document -> collect(store.basePlan.root(), document, false, wanted::add));
        linker.fetch(wanted);
        return linker;
    }

    /** Returns the targets that one form of a document refers to more often than another does, and that a load would not show. */
    public static Set<Link.Address> unseenAmongDropped(
            Store<?> store, Settings settings, BsonDocument before, BsonDocument after) {
        Map<Link.Address, Integer> counts = new HashMap<>();
        collect(store.basePlan.root(), before, true, address -> counts.merge(address, 1, Integer::sum));
        collect(store.basePlan.root(), after, true, address -> counts.merge(address, -1, Integer::sum));
        counts.values().removeIf(count -> count <= 0);
        Linker linker = new Linker(store, settings);
        linker.fetch(counts.keySet());
        counts.keySet()
                .removeIf(address -> requireNonNull(linker.fetched.get(linker.keyOf(address)))
                        .isPresent());
        return counts.keySet();
    }

    /** Lets the stand-ins of a model's links load their targets. */
    public static void connect(Store<?> store) {
        Nodes.reachable(store.basePlan.root()).stream()
                .map(Link::in)
                .filter(Objects::nonNull)
                .distinct()
                .forEach(link -> link.loadWith(
                        store.backend.transactions(), address -> new Linker(store, store.settings()).target(address)));
    }

    /** Adds the targets in a stored value that are to be loaded at once, or with {@code lazyToo} all of them. */
    private static void collect(Node node, BsonValue stored, boolean lazyToo, Consumer<Link.Address> wanted) {
        Link link = Link.in(node);
        if (link != null
                ? link.isLazy() && !lazyToo
                : !(node.innermost() instanceof ObjectNode inner && inner.plan().summary().hasLinks)) {
            return;
        }
        if (link != null && node instanceof ScalarNode) {
            Stream.ofNullable(addressOf(link, stored)).forEach(wanted);
        } else if (node instanceof ArrayNode array && stored instanceof BsonArray elements) {
            elements.forEach(element -> collect(array.element(), element, lazyToo, wanted));
        } else if (node instanceof MapNode map && stored instanceof BsonDocument entries) {
            entries.values().forEach(entry -> collect(map.entry(), entry, lazyToo, wanted));
        } else if (node instanceof ObjectNode object && stored instanceof BsonDocument fields) {
            Plan plan = object.plan().variantOf(fields);
            fields.forEach((name, value) -> {
                int slot = Math.max(plan.slotOf(name), plan.slotOfOtherName(name));
                if (slot >= 0) {
                    collect(plan.nodes[slot], value, lazyToo, wanted);
                }
            });
        }
    }

    /** Null for what is no reference, which the decoder reports. */
    private static Link.@Nullable Address addressOf(Link link, BsonValue stored) {
        try {
            return stored.isNull() ? null : link.addressOf(stored);
        } catch (CastException unfit) {
            return null;
        }
    }

    private Key keyOf(Link.Address address) {
        return new Key(referrer.backend.models().referred(address.model()).basePlan, address.id());
    }

    private void fetch(Set<Link.Address> first) {
        Set<Link.Address> wanted = first;
        for (int level = 0; level < Limits.DEPTH && !wanted.isEmpty(); level++) {
            Map<Class<?>, List<BsonValue>> ids = new LinkedHashMap<>();
            for (Link.Address address : wanted) {
                if (fetched.putIfAbsent(keyOf(address), Optional.empty()) == null) {
                    ids.computeIfAbsent(address.model(), unused -> new ArrayList<>())
                            .add(address.id());
                }
            }
            Set<Link.Address> further = new LinkedHashSet<>();
            ids.forEach((model, all) -> {
                for (int from = 0; from < all.size(); from += IDS_PER_QUERY) {
                    fetch(
                            referrer.referred(model),
                            all.subList(from, Math.min(all.size(), from + IDS_PER_QUERY)),
                            further);
                }
            });
            wanted = further;
        }
    }

    private void fetch(Store<?> target, List<BsonValue> ids, Set<Link.Address> further) {
        Settings lookup = settings.forLookup().with(IS_POPULATING, true);
        BsonDocument filter = Clauses.in(Plan.ID, ids);
        try (Stream<RawBsonDocument> found =
                new Reads<>(target, lookup).findStored(filter, null, Function.identity())) {
            found.forEach(document -> {
                fetched.put(keyOf(target, document), Optional.of(document));
                collect(target.basePlan.root(), document, false, further::add);
            });
        }
    }

    /** The id is taken in today's form, as a link gives it. */
    private static Key keyOf(Store<?> store, RawBsonDocument document) {
        Node node = store.basePlan.resolve(Plan.ID).node();
        BsonValue id = document.get(Plan.ID, BsonNull.VALUE);
        return new Key(store.basePlan, node == null ? id : Encoder.toBson(node, Decoder.read(node, id, Reading.BARE)));
    }

    private @Nullable Object target(Link.Address address) {
        fetch(Set.of(address));
        return requireNonNull(fetched.get(keyOf(address)))
                .map(document -> read(referrer.referred(address.model()), document))
                .orElse(null);
    }

    /** Returns the object of a whole document, which has been through its load hooks. */
    Object read(Store<?> store, RawBsonDocument document) {
        Key key = keyOf(store, document);
        Object known = made.get(key);
        if (known != null) {
            return known;
        }
        fetched.put(key, Optional.of(document));
        // A link back to an open document, or one too deep for the stack, gets an object whose own links are stand-ins.
        // For a link back, that object is completed once its document has been read.
        if (open.containsKey(key) || open.size() >= Limits.DEPTH) {
            Object early = open.getOrDefault(key, Optional.empty())
                    .orElseGet(() -> open.containsKey(key)
                            ? store.codec.read(document, null)
                            : store.load(document, null, UnaryOperator.identity()));
            open.replace(key, Optional.of(early));
            return early;
        }
        open.put(key, Optional.empty());
        Set<Link.Address> outer = unseen;
        // A lazy collection adds to it later, on any thread.
        unseen = ConcurrentHashMap.newKeySet();
        UnseenReferences references = new UnseenReferences(unseen, document);
        try {
            Object value = store.load(document, this, decoded -> {
                references.noteLoaded(store, decoded);
                Object whole = Lifecycle.loaded(store.plan, decoded);
                return Checkpoint.reunited(
                        store.basePlan, requireNonNull(open.get(key)).orElse(whole), whole);
            });
            if (store.basePlan.summary().hasLinks) {
                store.baselines.noteUnseen(store.basePlan, value, references);
            }
            made.put(key, value);
            return value;
        } finally {
            open.remove(key);
            unseen = outer;
        }
    }

    @Override
    public @Nullable Object resolve(Node node, BsonValue stored) {
        Link link = requireNonNull(Link.in(node));
        if (!link.isLazy()) {
            return loaded(node, link, stored);
        }
        Object standIns = Decoder.read(node, stored, Reading.LOAD);
        return node instanceof ArrayNode && standIns instanceof Collection<?> held
                ? link.deferred(node.valueType(), held, loaderOf(referrer, node, link, stored, unseen))
                : standIns;
    }

    /** It must not keep this linker, and with it the whole batch, alive. */
    private static Supplier<Object> loaderOf(
            Store<?> referrer, Node node, Link link, BsonValue stored, Set<Link.Address> unseen) {
        return () -> {
            Linker later = new Linker(referrer.withSession(null), referrer.settings());
            Set<Link.Address> wanted = new LinkedHashSet<>();
            collect(node, stored, true, wanted::add);
            later.fetch(wanted);
            later.unseen = unseen;
            return requireNonNull(later.loaded(node, link, stored));
        };
    }

    /** A set shows only one of several targets that are equal. */
    private void noteLeftOut(Link link, List<@Nullable Object> targets, Set<?> set) {
        Set<@Nullable Object> shown = Collections.newSetFromMap(new IdentityHashMap<>());
        shown.addAll(set);
        for (Object target : targets) {
            if (target != null && !shown.contains(target)) {
                unseen.add(link.addressOf(link.toBson(target)));
            }
        }
    }

    /** A target that is gone is null, or left out of its collection. */
    private @Nullable Object loaded(Node node, Link link, BsonValue stored) {
        if (node instanceof ArrayNode array && stored instanceof BsonArray elements) {
            List<@Nullable Object> items = new ArrayList<>();
            for (BsonValue element : elements) {
                Object item = loaded(array.element(), link, element);
                if (item != null || element.isNull()) {
                    items.add(item);
                }
            }
            Object finished = array.finish(items);
            if (array.element() instanceof ScalarNode && finished instanceof Set<?> set && set.size() < items.size()) {
                noteLeftOut(link, items, set);
            }
            return finished;
        }
        if (node instanceof MapNode map && stored instanceof BsonDocument fields) {
            Map<String, @Nullable Object> entries = new LinkedHashMap<>();
            fields.forEach((key, entry) -> entries.put(key, loaded(map.entry(), link, entry)));
            return map.finish(entries);
        }
        Link.Address address = node instanceof ScalarNode ? addressOf(link, stored) : null;
        Object target = address == null ? Decoder.read(node, stored, Reading.LOAD) : target(address);
        if (address != null && target == null) {
            unseen.add(address);
        }
        return target;
    }
}
