package dev.urva.mongo.internal.check;

import dev.urva.error.ValidationResult;
import dev.urva.internal.codec.Decoder;
import dev.urva.internal.codec.Reading;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.validate.Validation;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.Match;
import dev.urva.mongo.internal.write.Operation;
import dev.urva.mongo.internal.write.Write;
import java.util.Objects;
import org.bson.BsonDocument;
import org.bson.BsonObjectId;
import org.jspecify.annotations.Nullable;

/** Says why the document that an upsert would insert must not be stored; null if it may be. */
final class UpsertCheck {
    private UpsertCheck() {}

    /** Below {@code enforceSchema()}, it is enough that its class can load it. */
    static @Nullable ValidationResult ofOperators(Plan plan, Match match, Operation.Update update) {
        return loadFaults(plan, update.insertedFrom(match.seed()));
    }

    /** The server is asked to run the stages, if the class can fail to load for want of a value. */
    static @Nullable ValidationResult ofPipeline(Store<?> store, Write write) {
        Plan plan = store.basePlan;
        BsonDocument seed = write.match().seed();
        Node id = plan.resolve(Plan.ID).node();
        boolean needsId = id != null && id.declared.defaultValue == null && !seed.containsKey(Plan.ID);
        BsonDocument inserted = needsId || Nodes.reachable(plan.root()).stream().anyMatch(UpsertCheck::needsValues)
                ? store.wire(write.settings())
                        .evaluate(seed, write.operation().body().asArray())
                : null;
        if (inserted == null) {
            return null;
        }
        if (seed.containsKey(Plan.ID)) {
            inserted.putIfAbsent(Plan.ID, seed.get(Plan.ID));
        }
        return loadFaults(plan, inserted);
    }

    /** A replacement keeps all rules at every level, also with the values that it takes from the filter. */
    static @Nullable ValidationResult ofReplacement(
            Plan plan, @Nullable Plan insertRules, Match match, Operation.Replace replace) {
        BsonDocument inserted = replace.outcomeOn(match.seed());
        if (insertRules == null && replace.hasOwnId() && inserted.equals(replace.document())) {
            return null;
        }
        ValidationResult result =
                CheckStep.validate(Objects.requireNonNullElse(insertRules, plan), withId(inserted), Reading.LOAD);
        return result.isValid() ? null : result;
    }

    private static @Nullable ValidationResult loadFaults(Plan plan, BsonDocument inserted) {
        Object value = Decoder.read(plan, Bsons.raw(withId(inserted)), Reading.LOAD);
        return value instanceof Miscast ? Validation.of(plan, value, Validation.Depth.CASTS) : null;
    }

    /** The server gives an ObjectId to a document that has no id. */
    private static BsonDocument withId(BsonDocument inserted) {
        inserted.putIfAbsent(Plan.ID, new BsonObjectId());
        return inserted;
    }

    private static boolean needsValues(Node node) {
        return node.declared.primitive
                || node.declared.namesSubtype
                || Nodes.plansOf(node).anyMatch(each -> each.spec.checksOnConstruction);
    }
}
