package dev.urva.mongo.internal.check;

import com.mongodb.MongoCommandException;
import dev.urva.error.FieldError;
import dev.urva.error.StrictModeException;
import dev.urva.error.ValidationException;
import dev.urva.error.ValidationResult;
import dev.urva.internal.codec.Decoder;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.codec.Reading;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.validate.Validation;
import dev.urva.mongo.internal.preview.Preview;
import dev.urva.mongo.internal.preview.Shown;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.AbsentValues;
import dev.urva.mongo.internal.write.Operation;
import dev.urva.mongo.internal.write.Write;
import java.util.List;
import java.util.Objects;
import org.bson.BsonDocument;
import org.bson.BsonObjectId;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Validates the document that a write would leave. */
public record OutcomeCheck(Store<?> store) {
    /** Validates a stored document as a whole. */
    public static ValidationResult validate(Plan plan, BsonDocument document, Reading reading) {
        return Validation.of(plan, Decoder.read(plan, Bsons.raw(document), reading), Validation.Depth.STORED);
    }

    /** Judges the outcome in a preview. Below {@code enforceSchema()}, a pipeline is checked only for rewritten paths. */
    void requireValid(Write write, Shown shown, boolean isNew) {
        BsonDocument outcome = shown.after();
        if (outcome == null) {
            return;
        }
        requireNoForbiddenFields(write, isNew ? null : shown.before(), outcome);
        if (write.settings().enforces() || write.operation() instanceof Operation.Replace) {
            ValidationResult exact = validate(write, outcome, isNew);
            throwIfInvalid(
                    write,
                    outcome,
                    exact.isValid() || isNew ? exact : allowingForOlderForms(write, shown.before(), outcome, exact));
        }
    }

    /**
     * A field that the write left alone may be in an older form, or lack its default. So errors at such fields, and on whole objects,
     * count only if the document also has errors once it is loaded.
     */
    private ValidationResult allowingForOlderForms(
            Write write, BsonDocument before, BsonDocument after, ValidationResult exact) {
        List<FieldError> written = exact.errors().values().stream()
                .filter(error -> {
                    BsonValue value = error.path().isEmpty() ? after : Bsons.at(after, error.path());
                    return !(value instanceof BsonDocument) && !Objects.equals(value, Bsons.at(before, error.path()));
                })
                .toList();
        if (written.size() == exact.errors().size() || write.operation() instanceof Operation.Replace) {
            return exact;
        }
        ValidationResult loaded = validate(write, after, false, Reading.LOAD);
        return loaded.isValid() ? ValidationResult.of(written, 0) : loaded;
    }

    /** Only the outcome shows which fields a replacement, a pipeline or {@code $rename} adds. */
    private void requireNoForbiddenFields(Write write, @Nullable BsonDocument stored, BsonDocument outcome) {
        Operation operation = write.operation();
        boolean moves = operation instanceof Operation.Pipeline
                || (operation instanceof Operation.Update update
                        && update.body().containsKey("$rename"));
        if (!moves && !(operation instanceof Operation.Replace && store.basePlan.summary().hasRewrittenPaths)) {
            return;
        }
        StoredFields before = new StoredFields(store.basePlan.root(), "", stored);
        StoredFields after = new StoredFields(store.basePlan.root(), "", outcome);
        new RewrittenPaths(store.basePlan, write).requireNoneNew(before.rewritten, after.rewritten);
        String unknown =
                moves && write.settings().enforces() ? StoredFields.firstNew(before.unknown, after.unknown) : null;
        if (unknown != null) {
            throw new StrictModeException(
                    unknown,
                    "is not in the schema of the document that the update sets it in; to store it unchecked, pass castOnly()");
        }
    }

    void requireValid(Write write, BsonDocument outcome, boolean isNew) {
        throwIfInvalid(write, outcome, validate(write, outcome, isNew));
    }

    /** The exception names the document, unless the caller holds it as a value, or it has no id yet. */
    private void throwIfInvalid(Write write, BsonDocument outcome, ValidationResult result) {
        if (!result.isValid()) {
            throw write.operation() instanceof Operation.Insert || write.isEdit() || !outcome.containsKey(Plan.ID)
                    ? new ValidationException(result)
                    : new ValidationException(result, store.collectionName, idToShow(outcome));
        }
    }

    @Nullable
    Object idToShow(BsonDocument document) {
        return store.basePlan.resolve(Plan.ID).sensitive() ? "(hidden)" : Bsons.plain(document.get(Plan.ID));
    }

    boolean isValidInsert(Write write, Shown insert) {
        BsonDocument inserted = insert.after();
        boolean isValidated = write.operation() instanceof Operation.Replace replace
                && replace.hasOwnId()
                && replace.kept().isEmpty()
                && replace.document().equals(inserted)
                && rulesOf(write, true) == store.basePlan;
        return isValidated
                || (inserted != null && validate(write, inserted, true).isValid());
    }

    /** What a replacement keeps was not the caller's to give, so that is read as a load would. */
    private ValidationResult validate(Write write, BsonDocument outcome, boolean isNew) {
        return validate(
                write, outcome, isNew, write.operation() instanceof Operation.Replace ? Reading.LOAD : Reading.EXACT);
    }

    private ValidationResult validate(Write write, BsonDocument outcome, boolean isNew, Reading reading) {
        BsonValue id = outcome.get(Plan.ID);
        // No write can renew an id of an older type, so that is no fault of its own.
        if (!isNew
                && id != null
                && store.basePlan.resolve(Plan.ID).node() instanceof ScalarNode node
                && !node.hasTodaysType(id)
                && !(Decoder.read(node, id, Reading.LOAD) instanceof Miscast)) {
            return validate(
                    store.basePlan,
                    Bsons.tree(outcome).append(Plan.ID, Encoder.toBson(node, Decoder.read(node, id, Reading.LOAD))),
                    reading);
        }
        return validate(rulesOf(write, isNew), withId(outcome), reading);
    }

    private Plan rulesOf(Write write, boolean isNew) {
        return isNew && write.settings().enforces() ? store.rules(write.settings(), true) : store.basePlan;
    }

    /** The server gives an ObjectId to a document that has no id. */
    private static BsonDocument withId(BsonDocument document) {
        return document.containsKey(Plan.ID) ? document : Bsons.tree(document).append(Plan.ID, new BsonObjectId());
    }

    /** Below {@code enforceSchema()}, it is enough that a class can load what an upsert inserts. Returns null if it can. */
    @Nullable
    ValidationResult whyInsertWouldNotLoad(Write write) {
        Plan plan = store.basePlan;
        BsonDocument inserted = !plan.isTyped()
                ? null
                : write.operation() instanceof Operation.Update update
                        ? update.insertedFrom(
                                new AbsentValues(write).filledIn(write.match().seed(), true))
                        : insertOfPipeline(write);
        Object value = inserted == null ? null : Decoder.read(plan, Bsons.raw(withId(inserted)), Reading.LOAD);
        return value instanceof Miscast ? Validation.of(plan, value, Validation.Depth.CASTS) : null;
    }

    /** The server is asked to run the stages only if the class can fail to load for want of a value. */
    private @Nullable BsonDocument insertOfPipeline(Write write) {
        Node id = store.basePlan.resolve(Plan.ID).node();
        boolean needsId = id != null
                && id.declared.defaultValue == null
                && !write.match().seed().containsKey(Plan.ID);
        try {
            return needsId || Nodes.reachable(store.basePlan.root()).stream().anyMatch(OutcomeCheck::needsValues)
                    ? new Preview(store, List.of(write)).insert().after()
                    : null;
        } catch (MongoCommandException failsOnTheSeed) {
            // The upsert may find a match, and otherwise fails by itself.
            return null;
        }
    }

    private static boolean needsValues(Node node) {
        return node.declared.primitive
                || node.declared.namesSubtype
                || Nodes.plansOf(node).anyMatch(each -> each.spec.checksOnConstruction);
    }
}
