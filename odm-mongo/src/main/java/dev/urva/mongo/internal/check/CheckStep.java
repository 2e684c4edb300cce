package dev.urva.mongo.internal.check;

import dev.urva.error.ValidationResult;
import dev.urva.internal.change.Immutables;
import dev.urva.internal.path.StoredPaths;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Plan;
import dev.urva.mongo.internal.guard.Overwrite;
import dev.urva.mongo.internal.guard.Route;
import dev.urva.mongo.internal.guard.Router;
import dev.urva.mongo.internal.guard.StoredFormGuards;
import dev.urva.mongo.internal.preview.Preview;
import dev.urva.mongo.internal.preview.Shown;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.AbsentValues;
import dev.urva.mongo.internal.write.Operation;
import dev.urva.mongo.internal.write.Stages;
import dev.urva.mongo.internal.write.Write;
import java.util.List;
import java.util.stream.Stream;
import org.bson.BsonDocument;

/** The check step: judges a write as it will be sent, and works out what is left to judge then. */
public record CheckStep(Store<?> store) {
    /** Throws if the write must be refused whatever is stored. */
    public CheckedWrite apply(Write write) {
        Operation operation = write.operation();
        boolean enforces = write.settings().enforces();
        RewrittenPaths rewritten = new RewrittenPaths(store.basePlan, write);
        rewritten.requireNoneGiven();
        if (operation instanceof Operation.Update update) {
            checkValues(write, update);
            Route route = StoredFormGuards.addedTo(
                    enforces ? Router.of(write, false) : Route.DIRECT,
                    write,
                    !store.backend.server().isEmbedded());
            List<Overwrite> overwrites = Overwrite.of(write.plan(), update.body());
            // Only the guards of the rules see to immutable values.
            boolean needsLook = !enforces && route.way() == Route.Way.GUARDS && !overwrites.isEmpty();
            return checked(write, needsLook ? Route.preview("it may change immutable values") : route, overwrites);
        }
        if (operation instanceof Operation.Pipeline pipeline) {
            checkValues(write, pipeline.last());
            return checked(
                    write,
                    enforces || rewritten.needOutcome()
                            ? Route.preview("only the outcome shows what a pipeline does")
                            : Route.DIRECT,
                    mayChangeImmutables(write.plan(), pipeline.given())
                            ? List.of(new Overwrite(store.basePlan, ""))
                            : List.of());
        }
        if (operation instanceof Operation.Replace replace) {
            return ofReplacement(write, replace);
        }
        if (enforces && operation instanceof Operation.Edit edit) {
            if (write.match().unchanged() == null) {
                return checked(write, Router.of(write, edit.isValidated()), List.of());
            }
            // The write depends on the whole stored document, so its outcome is certain.
            if (!edit.isValidated()) {
                new OutcomeCheck(store).requireValid(write, edit.outcome().get(), false);
            }
        }
        if (enforces && operation instanceof Operation.Insert insert && !insert.isValidated()) {
            new OutcomeCheck(store).requireValid(write, insert.body(), true);
        }
        return checked(write, Route.DIRECT, List.of());
    }

    private static void checkValues(Write write, Operation.Update update) {
        Settings.Level level = write.settings().get(Setting.LEVEL);
        if (level == Settings.Level.VALIDATORS) {
            new UpdateValidators(write.plan(), write.match().cast(), update).validate();
        } else if (level == Settings.Level.CAST && write.settings().get(Setting.GROUPS) != null) {
            throw new IllegalArgumentException(
                    "groups(..) has no effect on an update that is only cast; add runValidators() or enforceSchema()");
        }
    }

    private static boolean mayChangeImmutables(Plan plan, Stages stages) {
        return (stages.makesNewDocument && Immutables.lieIn(plan))
                || stages.assigned.stream()
                        .map(path -> plan.resolve(StoredPaths.today(plan, path)))
                        .anyMatch(target ->
                                target.immutable() || target.nodes().stream().anyMatch(Immutables::lieIn));
    }

    /** The replacement has been validated, but what is stored also has values from its match. */
    private CheckedWrite ofReplacement(Write write, Operation.Replace replace) {
        BsonDocument document = replace.document();
        Plan plan = store.basePlan.variantOf(document);
        Stream<Overwrite> nested = plan.spec.paths.entrySet().stream()
                .filter(path -> !path.getValue().declared.immutable)
                .flatMap(path -> Overwrite.at(plan, path.getKey(), !document.containsKey(path.getKey())).stream());
        List<Overwrite> overwrites =
                Stream.concat(nested, ofOtherSubtypes(write.plan(), plan)).toList();
        boolean takesStored = !replace.hasOwnId()
                || replace.version() != null
                || replace.kept().stream().anyMatch(name -> !name.equals(Plan.ID));
        String cause = takesStored ? plan.summary().spanningRule : null;
        if (new RewrittenPaths(store.basePlan, write).needOutcome()) {
            cause = "it holds values that a save would rewrite";
        } else if (write.settings().enforces() && !overwrites.isEmpty()) {
            cause = "it holds immutable values";
        }
        ReplacementCheck check = new ReplacementCheck(store, replace);
        // An upsert has taken immutable values from its filter.
        check.requireImmutablesAsIn(document);
        return checked(
                write,
                cause == null ? check.route(write.upsert(), !overwrites.isEmpty()) : Route.preview(cause),
                overwrites);
    }

    /** A match of another class may have immutable values for which the replacement has no place. */
    private static Stream<Overwrite> ofOtherSubtypes(Plan matched, Plan given) {
        return Stream.concat(Stream.of(matched), matched.spec.variants.values().stream())
                .filter(other -> other.isTyped() && other.summary().hasImmutables)
                .flatMap(other -> other.spec.paths.entrySet().stream()
                        .filter(path -> given.slotOf(path.getKey()) < 0
                                && (path.getValue().declared.immutable
                                        || (path.getValue() instanceof ObjectNode
                                                && Immutables.lieIn(path.getValue()))))
                        .map(path -> new Overwrite(other, path.getKey())));
    }

    /** Adds the judgement of an upsert's insert, unless a preview will make that. */
    private CheckedWrite checked(Write write, Route route, List<Overwrite> overwrites) {
        boolean validates = write.settings().enforces() || write.operation() instanceof Operation.Replace;
        if (!write.upsert() || (validates && leavesInsertToPreview(write, route))) {
            return new CheckedWrite(write, route, overwrites, null, List.of());
        }
        OutcomeCheck check = new OutcomeCheck(store);
        if (validates) {
            Shown insert = new Preview(store, List.of(write)).insertIfKnown(0);
            boolean isValid = insert != null && check.isValidInsert(write, insert);
            Route way = isValid
                    ? route
                    : Route.preview("the document that the upsert would insert is not known to be valid");
            return new CheckedWrite(write, way, overwrites, null, List.of());
        }
        ValidationResult unloadable = check.whyInsertWouldNotLoad(write);
        if (unloadable != null) {
            store.driver(write.settings())
                    .requireAnswer(
                            "This upsert must know whether it found a document, as the one that it would insert could not be loaded");
        }
        return new CheckedWrite(write, route, overwrites, unloadable, List.of());
    }

    /** A guard fails on a seed that lacks what a load would show, so a stored document still takes only one command. */
    private static boolean leavesInsertToPreview(Write write, Route route) {
        if (route.way() != Route.Way.GUARDS) {
            return route.way() == Route.Way.PREVIEW;
        }
        BsonDocument seed = write.match().seed();
        return !new AbsentValues(write).filledIn(seed, true).equals(seed);
    }
}
