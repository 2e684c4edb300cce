package dev.urva.mongo.internal.check;

import dev.urva.error.ValidationResult;
import dev.urva.internal.change.Immutables;
import dev.urva.internal.codec.Decoder;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.codec.Reading;
import dev.urva.internal.path.StoredPaths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.validate.Validation;
import dev.urva.mongo.internal.guard.FilterTarget;
import dev.urva.mongo.internal.guard.Overwrite;
import dev.urva.mongo.internal.guard.Route;
import dev.urva.mongo.internal.guard.Router;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.Operation;
import dev.urva.mongo.internal.write.Write;
import java.util.List;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** The check step: judges a write as it will be sent, and works out what is left to judge then. */
public record CheckStep(Store<?> store) {
    /** Validates a document exactly as it stands. */
    public static ValidationResult validate(Plan plan, BsonDocument document) {
        return validate(plan, document, Reading.EXACT);
    }

    static ValidationResult validate(Plan plan, BsonDocument document, Reading reading) {
        return Validation.of(plan, Decoder.read(plan, Bsons.raw(document), reading), Validation.Depth.STORED);
    }

    /** Throws unless what a write makes of a document is valid. A save cannot renew an id of an older type, so that is no fault. */
    static void requireValid(Plan plan, Write write, BsonDocument outcome) {
        BsonValue id = outcome.get(Plan.ID);
        if (write.isEdit()
                && id != null
                && plan.resolve(Plan.ID).node() instanceof ScalarNode node
                && !node.hasTodaysType(id)) {
            validate(
                            plan,
                            Bsons.tree(outcome)
                                    .append(Plan.ID, Encoder.toBson(node, Decoder.read(node, id, Reading.LOAD))))
                    .throwIfInvalid();
        } else {
            validate(plan, outcome).throwIfInvalid();
        }
    }

    /** Throws if the write must be refused whatever is stored. */
    public CheckedWrite apply(Write write) {
        Operation operation = write.operation();
        boolean enforces = write.settings().enforces();
        if (operation instanceof Operation.Update update) {
            return ofUpdate(write, update);
        }
        if (operation instanceof Operation.Pipeline pipeline) {
            return ofPipeline(write, pipeline);
        }
        if (operation instanceof Operation.Replace replace) {
            return ofReplacement(write, replace);
        }
        if (enforces && operation instanceof Operation.Edit edit) {
            return ofEdit(write, edit);
        }
        if (enforces && operation instanceof Operation.Insert insert && !insert.isValidated()) {
            validate(store.rules(write.settings(), true), insert.body()).throwIfInvalid();
        }
        return CheckedWrite.of(write, Route.DIRECT);
    }

    private CheckedWrite ofEdit(Write write, Operation.Edit edit) {
        if (write.match().unchanged() == null) {
            return CheckedWrite.of(
                    write, Router.of(write.plan(), FilterTarget.of(store, write), edit.body(), edit.isValidated()));
        }
        // The write depends on the whole stored document, so its outcome is certain.
        if (!edit.isValidated()) {
            requireValid(store.basePlan, write, edit.outcome().get());
        }
        return CheckedWrite.of(write, Route.DIRECT);
    }

    private CheckedWrite ofUpdate(Write write, Operation.Update update) {
        checkValues(write, update);
        return checked(
                write,
                write.settings().enforces()
                        ? Router.of(write.plan(), FilterTarget.of(store, write), update.body(), false)
                        : Route.DIRECT,
                Overwrite.of(write.plan(), update.body()),
                mayInsertUnloadable(write) ? UpsertCheck.ofOperators(store.basePlan, write.match(), update) : null,
                false);
    }

    private CheckedWrite ofPipeline(Write write, Operation.Pipeline pipeline) {
        checkValues(write, pipeline.last());
        Plan plan = write.plan();
        boolean mayChangeImmutables = (pipeline.given().makesNewDocument() && Immutables.lieIn(plan))
                || pipeline.given().assigned().stream()
                        .map(path -> plan.resolve(StoredPaths.today(plan, path)))
                        .anyMatch(target ->
                                target.immutable() || target.nodes().stream().anyMatch(Immutables::lieIn));
        return checked(
                write,
                write.settings().enforces()
                        ? Route.transaction("only the outcome shows what a pipeline does")
                        : Route.DIRECT,
                mayChangeImmutables ? List.of(Overwrite.byPipeline(store.basePlan)) : List.of(),
                mayInsertUnloadable(write) ? UpsertCheck.ofPipeline(store, write) : null,
                false);
    }

    private static void checkValues(Write write, Operation.Update update) {
        UpdateValidators validators =
                new UpdateValidators(write.plan(), write.match().cast(), update);
        switch (write.settings().get(Setting.LEVEL)) {
            case OUTCOME -> validators.validateRewrittenPaths();
            case VALIDATORS -> validators.validate();
            case CAST -> {
                if (write.settings().get(Setting.GROUPS) != null) {
                    throw new IllegalArgumentException(
                            "groups(..) has no effect on an update that is only cast; add runValidators() or enforceSchema()");
                }
            }
        }
    }

    /** A {@code Doc} loads whatever is stored, and {@code enforceSchema()} sees the insert itself. */
    private boolean mayInsertUnloadable(Write write) {
        return write.upsert() && !write.settings().enforces() && store.plan.isTyped();
    }

    /** The replacement has been validated, but what is stored also has values from its match, or from an upsert's filter. */
    private CheckedWrite ofReplacement(Write write, Operation.Replace replace) {
        BsonDocument document = replace.document();
        Plan plan = store.basePlan.variantOf(document);
        List<Overwrite> overwrites = plan.spec.paths.entrySet().stream()
                .filter(path -> !path.getValue().declared.immutable)
                .map(path -> Overwrite.at(plan, path.getKey(), document.get(path.getKey())))
                .filter(Overwrite::isAtStake)
                .toList();
        boolean takesStored = !replace.hasOwnId()
                || replace.version() != null
                || replace.kept().stream().anyMatch(name -> !name.equals(Plan.ID));
        return checked(
                write,
                write.settings().enforces() && !overwrites.isEmpty()
                        ? Route.transaction("path `" + overwrites.get(0).path() + "` holds immutable values")
                        : Route.DIRECT,
                overwrites,
                write.upsert()
                        ? UpsertCheck.ofReplacement(store.basePlan, insertRules(write), write.match(), replace)
                        : null,
                takesStored && plan.summary().spanningRule != null);
    }

    private CheckedWrite checked(
            Write write,
            Route route,
            List<Overwrite> overwrites,
            @Nullable ValidationResult invalidInsert,
            boolean readsMatch) {
        if (invalidInsert != null) {
            store.wire(write.settings())
                    .requireAnswer(
                            "This upsert must know whether it found a document, as the one that it would insert must not be stored");
        }
        return new CheckedWrite(write, route, overwrites, invalidInsert, insertRules(write), readsMatch, List.of());
    }

    private @Nullable Plan insertRules(Write write) {
        Plan rules =
                write.upsert() && write.settings().enforces() ? store.rules(write.settings(), true) : store.basePlan;
        return rules == store.basePlan ? null : rules;
    }
}
