package dev.urva.mongo.internal.read;

import static java.util.Objects.requireNonNull;

import dev.urva.document.Ref;
import dev.urva.internal.cast.Caster;
import dev.urva.internal.codec.Decoder;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.text.Display;
import dev.urva.internal.walk.PathWalk;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Store;
import java.text.CollationKey;
import java.text.Collator;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.bson.BsonValue;

/** Populates a back reference with one find, of which it keeps no more than each object shows. */
final class ReferrerPopulator {
    /** What has been found for the objects that have some local values. */
    private static final class Share {
        final List<Object> found = new ArrayList<>();
        long count;
    }

    private final Store<?> other;

    private final String name;
    private final Blueprint.BackReference reference;
    private final Settings options;
    private final String foreignPath;
    private final Node foreignNode;
    private final Map<Set<BsonValue>, Share> shares = new HashMap<>();
    private final Map<BsonValue, List<Share>> sharesByValue = new LinkedHashMap<>();

    ReferrerPopulator(Populator.Holders<?> holders, Blueprint.BackReference reference, Settings options) {
        this.reference = reference;
        this.options = options;
        name = holders.path().get(holders.path().size() - 1);
        other = holders.store().referred(reference.model());
        foreignPath = other.plan.storedPath(reference.foreignPath());
        foreignNode = singleValuesAt(other.plan, foreignPath, name);
        holders.forEach(this::note);
        load();
    }

    /** Returns the node of the values that a back reference compares. */
    static Node singleValuesAt(Plan plan, String path, String name) {
        List<Node> nodes =
                plan.resolve(path).nodes().stream().map(Node::pastArrays).toList();
        if (path.contains("$") || nodes.isEmpty() || !(nodes.get(0) instanceof ScalarNode) || !Nodes.castAlike(nodes)) {
            throw new IllegalArgumentException("Virtual `" + name + "` compares `" + Display.line(path)
                    + "`, which must be a declared path of single values of one type, with no wildcard");
        }
        return nodes.get(0);
    }

    private boolean isIn(Plan plan) {
        return reference.equals(plan.spec.backReferences.get(name));
    }

    /** The local values in the form that the other model stores. One that it cannot hold, it does not have. */
    private Set<BsonValue> localValues(Plan plan, Object holder) {
        List<String> local = List.of(Paths.split(plan.storedPath(reference.localPath())));
        Set<BsonValue> values = new HashSet<>();

        PathWalk.forEach(plan.root(), holder, local, (node, held) -> {
            Object value = Caster.cast(foreignNode, held instanceof Ref<?> ref ? ref.id() : held, 1);
            if (value != null && !(value instanceof Miscast)) {
                values.add(Encoder.toBson(foreignNode, value));
            }
        });
        return values;
    }

    private void note(Plan plan, Object holder) {
        if (isIn(plan)) {
            shares.computeIfAbsent(localValues(plan, holder), values -> {
                Share share = new Share();
                values.forEach(value -> sharesByValue
                        .computeIfAbsent(value, unused -> new ArrayList<>())
                        .add(share));
                return share;
            });
        }
    }

    private void load() {
        if (sharesByValue.isEmpty()) {
            return;
        }
        if (options.get(Setting.COLLATION) != null || other.basePlan.spec.collectionOptions.containsKey("collation")) {
            requireTextsApart();
        }
        BsonDocument filter = Clauses.in(foreignPath, sharesByValue.keySet());
        Reads<?> reads = new Reads<>(other, Populator.forAll(options).adding(Setting.SELECTED, List.of(foreignPath)));
        BsonDocument onlyPath = other.projector.projectionOf(List.of(Paths.split(foreignPath)[0]));
        try (Stream<?> found = reference.counts()
                ? reads.findPart(filter, onlyPath, (stored, linker) -> Decoder.readSlots(other.basePlan, stored, null))
                : reads.find(filter)) {
            found.forEach(this::share);
        }
    }

    /** Under a collation, a document may refer to two texts at once, but would be given to the one that it spells. */
    private void requireTextsApart() {
        Collator loosest = Collator.getInstance(Locale.ROOT);
        loosest.setStrength(Collator.PRIMARY);
        Set<CollationKey> texts = new HashSet<>();
        for (BsonValue value : sharesByValue.keySet()) {
            if (value instanceof BsonString text && !texts.add(loosest.getCollationKey(text.getValue()))) {
                throw new IllegalStateException("Virtual `" + name + "` compares texts that the collation of model `"
                        + other.name + "` may take for one; refer by an id");
            }
        }
    }

    private void share(Object referrer) {
        Set<Share> owners = new HashSet<>();
        PathWalk.forEach(
                other.basePlan.root(),
                referrer,
                List.of(Paths.split(foreignPath)),
                (node, held) -> owners.addAll(sharesByValue.getOrDefault(Encoder.toBson(node, held), List.of())));
        if (owners.isEmpty()) {
            throw new IllegalStateException(
                    "Virtual `" + name + "` has found document " + Display.of(other.basePlan.valueOf(referrer, Plan.ID))
                            + " of model `" + other.name + "`, but cannot tell whose it is, as its `" + foreignPath
                            + "` was not loaded or is equal only under a collation");
        }
        for (Share share : owners) {
            if (share.count++ >= options.get(Setting.SKIP)
                    && !reference.counts()
                    && (options.get(Setting.LIMIT) == 0 || share.found.size() < options.get(Setting.LIMIT))) {
                share.found.add(referrer);
            }
        }
    }

    /** Returns the object to go on with. */
    Object fill(Plan plan, Object holder) {
        if (!isIn(plan)) {
            return holder;
        }
        Share share = requireNonNull(shares.get(localValues(plan, holder)));
        long count = Math.min(
                Math.max(0, share.count - options.get(Setting.SKIP)),
                options.get(Setting.LIMIT) == 0 ? Long.MAX_VALUE : options.get(Setting.LIMIT));
        return plan.binding.withComputed(holder, name, reference.counts() ? (Object) count : List.copyOf(share.found));
    }
}
