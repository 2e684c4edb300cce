package dev.urva.mongo.internal.migrate;

import static java.util.Objects.requireNonNull;

import dev.urva.error.StrictModeException;
import dev.urva.internal.change.DocumentMerger;
import dev.urva.internal.codec.Decoder;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.codec.Reading;
import dev.urva.internal.codec.Renewal;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.validate.CompiledValidator;
import dev.urva.internal.validate.Validation;
import dev.urva.mongo.internal.renew.Rewriter;
import dev.urva.mongo.internal.scope.ModelScope;
import dev.urva.mongo.internal.settings.MigrationProgress;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.stamp.Versions;
import dev.urva.mongo.internal.store.Store;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.bson.Document;
import org.bson.RawBsonDocument;
import org.bson.codecs.Codec;
import org.jspecify.annotations.Nullable;

/** One run of {@code migrate}: makes each document what a save would, after the user's function. */
public record Migration(
        Plan plan, Codec<Document> documents, @Nullable UnaryOperator<Document> edit) {
    /** It does not wait for the indexes, since a unique one may be possible only afterwards. */
    public static MigrationProgress run(Store<?> store, Settings settings, @Nullable UnaryOperator<Document> edit) {
        if (store.isInTransaction()) {
            throw new IllegalStateException("A migration commits as it goes, so it cannot run in a transaction");
        }
        store.driver(settings)
                .requireAnswer("A migration must know which of its writes found their documents unchanged");
        Migration migration = new Migration(store.basePlan, store.codecs.losslessDocuments(), edit);
        Supplier<MigrationProgress> run =
                () -> new Rewriter(store, settings, migration::rewritten).run(ModelScope.ofSubtype(store.plan));
        return settings.get(Setting.DRY_RUN) ? run.get() : store.indexes.migrating(run);
    }

    private @Nullable RawBsonDocument rewritten(RawBsonDocument stored) {
        RawBsonDocument edited = edit == null ? stored : edited(edit, stored);
        RawBsonDocument written = Encoder.encode(plan, valid(edited));
        // Where the class writes just what is there, all is mapped and in today's form.
        RawBsonDocument target = Bsons.bytes(written).equals(Bsons.bytes(edited)) ? edited : grafted(edited, written);
        if (Bsons.areEqual(target, stored)) {
            return null;
        }
        return Bsons.areEqual(edited, stored) ? target : Versions.raisedIn(plan, stored, target);
    }

    private RawBsonDocument edited(UnaryOperator<Document> function, RawBsonDocument stored) {
        Document result = requireNonNull(
                function.apply(stored.decode(documents)), "The function must return the document to store");
        RawBsonDocument edited = new RawBsonDocument(result, documents);
        if (!Objects.equals(edited.get(Plan.ID), stored.get(Plan.ID))) {
            throw new StrictModeException(Plan.ID, "is the document's id, which cannot change");
        }
        for (String key : result.keySet()) {
            if (key.startsWith("$") && !stored.containsKey(key)) {
                throw new StrictModeException(key, "starts with $, which a top-level name must not");
            }
        }
        return edited;
    }

    private Object valid(RawBsonDocument stored) {
        Object value = Decoder.read(plan, stored, Reading.LOAD);
        boolean passed = !(value instanceof Miscast) && CompiledValidator.accepts(plan, value);
        Validation.of(plan, value, Validation.Depth.STORED, (node, held) -> false, passed)
                .throwIfInvalid();
        return value;
    }

    private RawBsonDocument grafted(RawBsonDocument stored, RawBsonDocument written) {
        BsonDocument renewed = Renewal.inFull(plan, stored);
        BsonDocument mapped = Bsons.tree(written);
        BsonValue id = requireNonNull(renewed.get(Plan.ID));
        if (plan.variantOf(renewed).spec.paths.get(Plan.ID) instanceof ScalarNode node
                && !node.hasTodaysType(id)
                && !(id.isNumber() && node.isNumeric())) {
            throw new StrictModeException(
                    Plan.ID,
                    "is stored as " + id.getBsonType()
                            + ", so no filter by id finds it, and an id cannot change; insert the document anew, and delete this one");
        }
        return Bsons.raw(DocumentMerger.onto(plan, renewed, mapped, mapped).append(Plan.ID, id));
    }
}
