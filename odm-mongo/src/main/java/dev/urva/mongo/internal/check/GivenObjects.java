package dev.urva.mongo.internal.check;

import dev.urva.internal.cast.Caster;
import dev.urva.internal.codec.Decoder;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.codec.Reading;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.validate.Validation;
import dev.urva.mongo.internal.filter.FixedValues;
import dev.urva.mongo.internal.write.Effect;
import java.time.Instant;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.bson.BsonDocument;
import org.bson.BsonValue;

/** Runs the rules on a mapped object as a whole, where an update gives each of its own fields one by one. */
final class GivenObjects {
    private final Plan plan;
    private final BsonDocument filter;
    private final Supplier<Instant> now;

    /** By path as the update spells it; an unset one is empty. */
    private final Map<String, Optional<BsonValue>> given = new LinkedHashMap<>();

    GivenObjects(Plan plan, BsonDocument filter, BsonDocument update, Supplier<Instant> now) {
        this.plan = plan;
        this.filter = filter;
        this.now = now;
        for (Effect effect : Effect.of(update)) {
            if (Set.of("$set", "$setOnInsert", "$unset").contains(effect.operator())) {
                given.put(effect.path(), Optional.ofNullable(effect.onAbsent()));
            }
        }
    }

    void validate(Validation validation) {
        Set<String> holders = new LinkedHashSet<>(List.of(""));
        given.keySet().forEach(path -> holders.addAll(Paths.holdersOf(path)));
        for (String path : holders) {
            for (Node node : path.isEmpty()
                    ? List.<Node>of(plan.root())
                    : plan.resolve(path).nodes()) {
                List<Plan> fitting = Nodes.plansOf(node)
                        .filter(each -> each.spec.variants.isEmpty() && isGivenWhole(each, path))
                        .toList();
                // Of two subtypes that fit, the update does not say which it meets.
                if (fitting.size() == 1 && fitting.get(0).objectRules.length > 0) {
                    check(fitting.get(0), path, validation);
                }
            }
        }
    }

    private boolean isGivenWhole(Plan object, String path) {
        return given.keySet().stream().anyMatch(each -> path.isEmpty() || each.startsWith(path + "."))
                && object.spec.paths.entrySet().stream().allMatch(field -> {
                    String inner = Paths.join(path, field.getKey());
                    return isKeptByUrva(object, path, field.getKey())
                            || given.containsKey(inner)
                            || (field.getValue() instanceof ObjectNode child
                                    && child.plan().spec.variants.isEmpty()
                                    && isGivenWhole(child.plan(), inner));
                });
    }

    private static boolean isKeptByUrva(Plan object, String path, String name) {
        Blueprint spec = object.spec;
        return spec.isBookkeeping(name)
                || (path.isEmpty()
                        && Arrays.asList(Plan.ID, spec.versionKey, spec.updatedAt, spec.updatedBy)
                                .contains(name));
    }

    private void check(Plan object, String path, Validation validation) {
        BsonDocument fields = new BsonDocument();
        given.forEach((each, value) -> {
            if (path.isEmpty() || each.startsWith(path + ".")) {
                Bsons.put(fields, each.substring(path.isEmpty() ? 0 : path.length() + 1), value.orElse(null));
            }
        });
        if (path.isEmpty()) {
            addStandIns(object, fields);
        }
        Object value = Decoder.read(object, Bsons.raw(fields), Reading.LOAD);
        validation.wholeObjectAt(
                path,
                object.root(),
                value,
                !path.isEmpty() && plan.resolve(path).sensitive());
    }

    /** The id is the filter's if that has one; otherwise it and the time of creation are as in a new object. */
    private void addStandIns(Plan object, BsonDocument fields) {
        Node id = object.spec.paths.get(Plan.ID);
        BsonValue named = FixedValues.of(filter).get(Plan.ID);
        if (named != null) {
            fields.putIfAbsent(Plan.ID, named);
        } else if (id != null && (id.declared.generated || id.declared.primitive)) {
            fields.putIfAbsent(
                    Plan.ID,
                    Encoder.toBson(id, id.declared.generated ? Caster.defaultOf(id, 1) : Caster.cast(id, 0, 1)));
        }
        if (object.spec.createdAt != null) {
            fields.putIfAbsent(object.spec.createdAt, Bsons.wrap(now.get()));
        }
    }
}
