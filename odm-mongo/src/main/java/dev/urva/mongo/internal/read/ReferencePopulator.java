package dev.urva.mongo.internal.read;

import static java.util.Objects.requireNonNull;

import dev.urva.document.Doc;
import dev.urva.document.Ref;
import dev.urva.internal.cast.Caster;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Declaration;
import dev.urva.internal.plan.Link;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.text.Display;
import dev.urva.internal.track.LoadedRef;
import dev.urva.internal.track.PopulatedTargets;
import dev.urva.internal.walk.PathWalk;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Store;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Populates a field that holds references, with one find for each model that they lead to. */
final class ReferencePopulator {
    private final List<String> path;
    private final Settings options;
    private final Map<Object, List<Object>> ids = new LinkedHashMap<>();

    /** For each model, what gives the target of a reference, or null. */
    private final Map<Object, Function<Object, @Nullable Target>> targets = new HashMap<>();

    /** A target, with its place in the order of the find. */
    private record Target(Object value, int rank) {}

    ReferencePopulator(Populator.Holders<?> holders, Settings options) {
        this.path = holders.path();
        this.options = options;
        holders.forEach(this::note);
        ids.forEach((model, all) -> targets.put(model, targetsIn(holders.store().referred(model), all)));
    }

    /** Returns the slot of the field, or -1 in a subtype where it is no reference. */
    private int slotIn(Plan plan) {
        int slot = plan.slotOf(path.get(path.size() - 1));
        return slot >= 0 && plan.nodes[slot].innermost().declared.reference != null ? slot : -1;
    }

    private void note(Plan plan, Object holder) {
        int slot = slotIn(plan);
        if (slot < 0) {
            return;
        }
        Node node = plan.nodes[slot];
        PathWalk.requireLoaded(path, plan.valueAt(holder, slot));
        if (node.innermost().declared.reference instanceof Declaration.NamedBy named) {
            PathWalk.requireLoaded(path, plan.valueAt(holder, plan.slotOfInput(named.sibling())));
        }
        Object model = plan.modelOf(node, holder);
        if (model != null) {
            referencesIn(node, plan.valueAt(holder, slot))
                    .forEach(held -> ids.computeIfAbsent(model, unused -> new ArrayList<>())
                            .add(idOf(held)));
        }
    }

    private static List<Object> referencesIn(Node node, @Nullable Object value) {
        List<Object> references = new ArrayList<>();
        PathWalk.forEach(node, value, List.of(), (unused, held) -> references.add(held));
        return references;
    }

    private static Object idOf(Object held) {
        return held instanceof Ref<?> ref ? ref.id() : held;
    }

    private Function<Object, @Nullable Target> targetsIn(Store<?> store, List<Object> wanted) {
        Node idNode = requireNonNull(store.plan.resolve(Plan.ID).node(), "The target of a reference needs an id");
        Map<@Nullable Object, Target> byId = new HashMap<>();
        List<@Nullable Object> cast = wanted.stream()
                .<@Nullable Object>map(id -> Caster.cast(idNode, id, 1))
                .filter(id -> !(id instanceof Miscast))
                .distinct()
                .toList();
        load(store, idNode, cast, byId);
        return reference -> byId.get(Caster.cast(idNode, idOf(reference), 1));
    }

    /** Under a default collation, only the server knows which target a text stands for, so the rest is asked for again. */
    private void load(Store<?> store, Node idNode, List<@Nullable Object> wanted, Map<@Nullable Object, Target> byId) {
        List<BsonValue> stored = wanted.stream()
                .flatMap(id -> store.scope.storedForms(Encoder.toBson(idNode, id)).stream())
                .toList();
        List<?> found = new Reads<>(store, Populator.forAll(options))
                .find(Clauses.in(Plan.ID, stored))
                .toList();
        if (found.isEmpty()) {
            return;
        }
        found.forEach(value -> byId.putIfAbsent(store.plan.valueOf(value, Plan.ID), new Target(value, byId.size())));
        if (wanted.size() == 1) {
            byId.putIfAbsent(wanted.get(0), byId.get(store.plan.valueOf(found.get(0), Plan.ID)));
            return;
        }
        List<@Nullable Object> rest = wanted.stream()
                .filter(id -> !byId.containsKey(id) && Bsons.holdsText(Encoder.toBson(idNode, id)))
                .toList();
        if (rest.size() == wanted.size()) {
            load(store, idNode, rest.subList(0, rest.size() / 2), byId);
            load(store, idNode, rest.subList(rest.size() / 2, rest.size()), byId);
        } else if (!rest.isEmpty()) {
            load(store, idNode, rest, byId);
        }
    }

    /** Populates one value, and returns the one to go on with. */
    Object fill(Store<?> store, Object value) {
        List<Object> hidden = new ArrayList<>();
        List<List<Object>> sorted = new ArrayList<>();
        Object filled =
                PathWalk.editHolders(store.basePlan, value, path, (plan, holder) -> fill(plan, holder, hidden, sorted));
        store.baselines.partials.noteChosen(store.basePlan, filled, path, hidden, sorted);
        return filled;
    }

    /** Returns the object to go on with, and adds the references that it does not show to {@code hidden}, or their new order to {@code sorted}. */
    private Object fill(Plan plan, Object holder, List<Object> hidden, List<List<Object>> sorted) {
        int slot = slotIn(plan);
        Function<Object, @Nullable Target> found =
                slot < 0 ? null : targets.get(plan.modelOf(plan.nodes[slot], holder));
        Object held = slot < 0 ? null : Miscast.visible(plan.valueAt(holder, slot));
        if (found == null || held == null || held instanceof NoValue) {
            return holder;
        }
        Node node = plan.nodes[slot];
        boolean orders =
                options.get(Setting.SORT) != null || options.get(Setting.SKIP) > 0 || options.get(Setting.LIMIT) > 0;
        boolean isFlat = node instanceof ArrayNode array && array.element() instanceof ScalarNode;
        if (orders && !isFlat && !(node instanceof ScalarNode)) {
            throw cannotChoose("it is no plain array");
        }
        boolean chooses = isFlat && (orders || !options.get(Setting.CONDITIONS).isEmpty());
        Function<Object, @Nullable Object> valueOf = found.andThen(target -> target == null ? null : target.value());
        if (holder instanceof Doc doc) {
            List<Object> references = referencesIn(node, held);
            if (node instanceof ArrayNode) {
                PopulatedTargets.show(
                        held,
                        chooses
                                ? chosen(references, found, hidden, sorted).stream()
                                        .map(valueOf)
                                        .toList()
                                : null);
            }
            if (!chooses) {
                references.forEach(id -> PopulatedTargets.populate(doc, node.innermost(), id, valueOf.apply(id)));
            }
            return doc;
        }
        Object whole = held instanceof ChosenReferences earlier
                ? ((ArrayNode) node).finish(new ArrayList<>(earlier.standIns()))
                : held;
        Object fresh = PathWalk.editMembers(node, whole, ReferencePopulator::unpopulated);
        List<Object> references = referencesIn(node, fresh);
        references.forEach(ref -> ((LoadedRef) ref).populate(valueOf.apply(ref)));
        if (!chooses) {
            return fresh == held ? holder : PathWalk.replaced(plan, holder, slot, fresh);
        }
        if (!node.valueType().isAssignableFrom(List.class)) {
            throw cannotChoose("it is not declared as a List");
        }
        ChosenReferences shortlist = new ChosenReferences(
                new ArrayList<>(ArrayNode.elements(fresh)), chosen(references, found, hidden, sorted));
        Object filled = PathWalk.replaced(plan, holder, slot, shortlist);
        if (!(plan.valueAt(filled, slot) instanceof ChosenReferences)) {
            throw cannotChoose("the constructor of " + plan.valueType().getSimpleName()
                    + " copies it, so a save would lose the others");
        }
        return filled;
    }

    /** Gives a mapped object's reference a place for its target. It is new, as the old one may be shared. */
    private static Object unpopulated(Node node, Object value) {
        return value instanceof Ref<?> ref && !(value instanceof LoadedRef loaded && !loaded.isPopulated())
                ? new LoadedRef(ref.id())
                : value;
    }

    private List<Object> chosen(
            List<Object> references,
            Function<Object, @Nullable Target> found,
            List<Object> hidden,
            List<List<Object>> sorted) {
        Stream<Object> present = references.stream().filter(each -> found.apply(each) != null);
        Comparator<Object> byRank = Comparator.comparingInt(
                each -> requireNonNull(found.apply(each)).rank());
        List<Object> chosen = (options.get(Setting.SORT) == null ? present : present.sorted(byRank))
                .skip(options.get(Setting.SKIP))
                .limit(options.get(Setting.LIMIT) == 0 ? Long.MAX_VALUE : options.get(Setting.LIMIT))
                .toList();
        Map<Object, Integer> shown = new HashMap<>();
        chosen.forEach(each -> shown.merge(each, 1, Integer::sum));
        for (Object each : references) {
            if (shown.merge(each, -1, Integer::sum) < 0) {
                hidden.add(idOf(each));
            }
        }
        if (chosen.size() == references.size() && !chosen.equals(references)) {
            sorted.add(chosen.stream().map(ReferencePopulator::idOf).toList());
        }
        return chosen;
    }

    private IllegalArgumentException cannotChoose(String cause) {
        return new IllegalArgumentException(
                "Path `" + Display.line(String.join(".", path)) + "` cannot show a choice of its targets, as " + cause);
    }

    /** A mapped object's references, of which readers see those that a populate has chosen, while a save sees them all. */
    private static final class ChosenReferences extends AbstractList<Object> implements Link.Chosen {
        private final List<@Nullable Object> all;
        private final List<Object> chosen;

        ChosenReferences(List<@Nullable Object> all, List<Object> chosen) {
            this.all = all;
            this.chosen = chosen;
        }

        @Override
        public List<@Nullable Object> standIns() {
            return all;
        }

        @Override
        public Object get(int index) {
            return chosen.get(index);
        }

        @Override
        public int size() {
            return chosen.size();
        }
    }
}
