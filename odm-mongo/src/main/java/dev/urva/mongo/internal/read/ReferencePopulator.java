package dev.urva.mongo.internal.read;

import static java.util.Objects.requireNonNull;

import dev.urva.document.Doc;
import dev.urva.document.Ref;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.References;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.text.Display;
import dev.urva.internal.track.LoadedRef;
import dev.urva.internal.track.PopulatedTargets;
import dev.urva.internal.walk.PathWalk;
import dev.urva.internal.walk.Rewriting;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Store;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Populates a field that holds references, with one find for each model that they lead to. */
final class ReferencePopulator {
    /** Gives a mapped object's references a place for their targets. They are new, as the old ones may be shared. */
    private static final Rewriting FRESH_REFERENCES = new Rewriting(false) {
        @Override
        protected boolean enters(Node node) {
            return true;
        }

        @Override
        protected Object leaf(Node node, Object value, int level, boolean open) {
            return value instanceof Ref<?> ref && !(value instanceof LoadedRef loaded && !loaded.isPopulated())
                    ? new LoadedRef(ref.id())
                    : value;
        }
    };

    private final List<String> path;
    private final Settings options;
    private final Map<Object, List<Object>> ids = new LinkedHashMap<>();
    private final Map<Object, ReferenceTargets<?>> targets = new HashMap<>();

    ReferencePopulator(Store<?> store, List<String> path, Settings options, List<Populator.Holder> holders) {
        this.path = path;
        this.options = options;
        holders.forEach(holder -> note(holder.plan(), holder.value()));
        ids.forEach((model, all) ->
                targets.put(model, new ReferenceTargets<>(store.referred(model), Populator.forAll(options), all)));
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
        if (node.innermost().declared.reference instanceof References.NamedBy named) {
            PathWalk.requireLoaded(path, plan.valueAt(holder, plan.slotOfInput(named.sibling())));
        }
        Object model = References.modelOf(node, plan, holder);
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

    /** Returns the object to go on with. */
    Object fill(Plan plan, Object holder) {
        int slot = slotIn(plan);
        ReferenceTargets<?> found = slot < 0 ? null : targets.get(References.modelOf(plan.nodes[slot], plan, holder));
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
        return holder instanceof Doc doc
                ? fillDocument(doc, node, held, found, chooses)
                : fillObject(plan, holder, slot, held, found, chooses);
    }

    private Object fillDocument(Doc doc, Node node, Object held, ReferenceTargets<?> found, boolean chooses) {
        List<Object> references = referencesIn(node, held);
        if (node instanceof ArrayNode) {
            PopulatedTargets.show(
                    held,
                    chooses
                            ? chosen(references, found)
                                    .map(id -> requireNonNull(valueOf(id, found)))
                                    .toList()
                            : null);
        }
        if (!chooses) {
            references.forEach(id -> PopulatedTargets.populate(doc, node.innermost(), id, valueOf(id, found)));
        }
        return doc;
    }

    private Object fillObject(
            Plan plan, Object holder, int slot, Object held, ReferenceTargets<?> found, boolean chooses) {
        Node node = plan.nodes[slot];
        Object whole = held instanceof ChosenReferences earlier
                ? ((ArrayNode) node).finish(new ArrayList<>(earlier.standIns()))
                : held;
        Object fresh = requireNonNull(FRESH_REFERENCES.value(node, whole, 1, false));
        List<Object> references = referencesIn(node, fresh);
        references.forEach(ref -> ((LoadedRef) ref).populate(valueOf(ref, found)));
        if (!chooses) {
            return fresh == held ? holder : PathWalk.replaced(plan, holder, slot, fresh);
        }
        if (!node.valueType().isAssignableFrom(List.class)) {
            throw cannotChoose("it is not declared as a List");
        }
        ChosenReferences shortlist = new ChosenReferences(
                new ArrayList<>(ArrayNode.elements(fresh)),
                chosen(references, found).toList());
        Object filled = PathWalk.replaced(plan, holder, slot, shortlist);
        if (!(plan.valueAt(filled, slot) instanceof ChosenReferences)) {
            throw cannotChoose("the constructor of " + plan.valueType().getSimpleName()
                    + " copies it, so a save would lose the others");
        }
        return filled;
    }

    private static @Nullable Object valueOf(Object reference, ReferenceTargets<?> targets) {
        ReferenceTargets.Found found = targets.of(idOf(reference));
        return found == null ? null : found.value();
    }

    private Stream<Object> chosen(List<Object> references, ReferenceTargets<?> found) {
        return references.stream()
                .filter(each -> found.of(idOf(each)) != null)
                .sorted(Comparator.comparingInt(each -> options.get(Setting.SORT) == null
                        ? 0
                        : requireNonNull(found.of(idOf(each))).rank()))
                .skip(options.get(Setting.SKIP))
                .limit(options.get(Setting.LIMIT) == 0 ? Long.MAX_VALUE : options.get(Setting.LIMIT));
    }

    private IllegalArgumentException cannotChoose(String cause) {
        return new IllegalArgumentException(
                "Path `" + Display.line(String.join(".", path)) + "` cannot show a choice of its targets, as " + cause);
    }
}
