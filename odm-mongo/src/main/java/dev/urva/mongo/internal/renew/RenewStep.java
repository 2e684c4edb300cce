package dev.urva.mongo.internal.renew;

import com.mongodb.WriteConcern;
import dev.urva.error.StrictModeException;
import dev.urva.internal.change.Immutables;
import dev.urva.internal.codec.LoadedDefaults;
import dev.urva.internal.codec.Renewal;
import dev.urva.internal.path.StoredPaths;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.filter.FormerForms;
import dev.urva.mongo.internal.filter.StoredFormsFilter;
import dev.urva.mongo.internal.names.PipelineNames;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.Effect;
import dev.urva.mongo.internal.write.Match;
import dev.urva.mongo.internal.write.Operation;
import dev.urva.mongo.internal.write.Write;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonNull;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** The renew step: brings some fields of a write's matches into today's form, so that it finds what a load shows. Their meaning stays. */
public record RenewStep(Plan plan) {
    /** Returns the write with what must be renewed before it is sent. Nothing is written yet. */
    public static Write plan(Store<?> store, Write write) {
        Match match = write.match();
        if (write.settings().get(Setting.SORT) != null) {
            store.driver(write.settings()).requireSortable(match.sent());
        }
        Operation operation = write.operation();
        Set<String> arrays = operation instanceof Operation.Update update ? positionalIn(update.body()) : Set.of();
        boolean matchesDefault = !arrays.isEmpty()
                && !new StoredFormsFilter(write.plan(), Set.of(), arrays)
                        .filter(match.cast())
                        .equals(new StoredFormsFilter(write.plan()).filter(match.cast()));
        if (!store.basePlan.summary().hasFormerNames && !matchesDefault) {
            return write;
        }
        RenewStep older = new RenewStep(
                operation instanceof Operation.Replace replace
                        ? store.basePlan.variantOf(replace.document())
                        : write.plan());
        Set<String> fields = Set.of();
        if (operation instanceof Operation.Update update) {
            fields = older.outdatedFor(update.body());
            older.removeFormer(update.body(), fields);
        } else if (operation instanceof Operation.Pipeline pipeline) {
            fields = older.outdatedFor(pipeline);
        } else if (operation instanceof Operation.Replace replace) {
            fields = older.outdatedFor(replace);
        }
        if (fields.isEmpty() && !matchesDefault) {
            return write;
        }
        new RenewStep(store.plan).requireUnnamed(match.cast(), fields);
        List<BsonDocument> signs = new ArrayList<>();
        if (!fields.isEmpty()) {
            signs.add(FormerForms.in(store.basePlan, fields));
        }
        Set<String> filled = matchesDefault ? arrays : Set.of();
        filled.forEach(array -> signs.add(new BsonDocument(array, BsonNull.VALUE)));
        Write renewing =
                write.after(new Write.Outdated(Clauses.both(match.sent(), Clauses.anyOf(signs)), fields, filled));
        // The operator $ takes no position from a filter that allows for two names of the array, or for its default.
        return operation instanceof Operation.Update
                ? renewing.with(match.withFilters(
                        match.cast(), new StoredFormsFilter(write.plan(), fields, filled).filter(match.cast())))
                : renewing;
    }

    private static Set<String> positionalIn(BsonDocument update) {
        Set<String> arrays = new HashSet<>();
        for (BsonValue operands : update.values()) {
            for (String path : operands.asDocument().keySet()) {
                int operator = path.indexOf('$') < 0 ? -1 : (path + ".").indexOf(".$.");
                if (operator > 0) {
                    arrays.add(path.substring(0, operator));
                }
            }
        }
        return arrays;
    }

    /** Renews what {@link #plan} has found. */
    public static void run(Store<?> store, Write write) {
        Write.Outdated outdated = write.outdated();
        if (outdated != null) {
            // The write that follows waits for its own concern, and so for this one too.
            Settings settings = write.settings()
                    .with(Setting.WRITE_CONCERN, WriteConcern.W1)
                    .with(Setting.ON_FAILURE, failure -> {
                        throw failure.cause();
                    });
            new Rewriter(store, settings, stored -> new RenewStep(store.basePlan).renewed(outdated, stored))
                    .run(outdated.matches());
        }
    }

    private @Nullable RawBsonDocument renewed(Write.Outdated outdated, RawBsonDocument stored) {
        Set<String> fields = outdated.fields();
        BsonDocument before = Bsons.tree(stored);
        Renewal.supersededIn(plan, before).forEach((former, today) -> {
            if (fields.contains(Paths.split(today)[0])) {
                throw Renewal.refusal(former);
            }
        });
        BsonDocument renewed = Renewal.of(plan, before);
        Plan own = plan.variantOf(before);
        BsonDocument after = new BsonDocument();
        before.forEach((key, value) -> {
            int slot = own.slotOfOtherName(key);
            String name = slot < 0 ? key : own.names[slot];
            after.put(fields.contains(name) ? name : key, fields.contains(name) ? renewed.get(name) : value);
        });
        BsonDocument filled = Bsons.copy(after).asDocument();
        outdated.arrays().forEach(array -> fillDefaults(plan.root(), filled, List.of(Paths.split(array))));
        return filled.equals(before) ? null : Bsons.raw(filled);
    }

    /** Stores the default of each field on a path that loads as one. */
    private static void fillDefaults(@Nullable Node node, @Nullable BsonValue holder, List<String> path) {
        if (path.isEmpty() || node == null) {
            return;
        }
        String name = path.get(0);
        Node next = node.member();
        if (node instanceof ObjectNode object && holder instanceof BsonDocument fields) {
            Plan own = object.plan().variantOf(fields);
            int slot = own.slotOf(name);
            BsonValue shown = slot < 0
                    ? null
                    : fields.isNull(name)
                            ? LoadedDefaults.ofNull(own, slot)
                            : fields.containsKey(own.nameIn(fields, slot)) ? null : LoadedDefaults.ofAbsent(own, slot);
            if (shown != null) {
                fields.put(name, Bsons.copy(shown));
            }
            next = own.spec.paths.get(name);
        }
        fillDefaults(next, Bsons.child(holder, name), path.subList(1, path.size()));
    }

    /** Returns the top-level fields in which a cast update would miss what is stored under a former name. */
    private Set<String> outdatedFor(BsonDocument update) {
        return headsOf(Effect.of(update).stream()
                .flatMap(this::withTarget)
                .filter(this::readsFormer)
                .map(Effect::path));
    }

    /** A {@code $rename} also writes to its target, unless it only gives a value today's name. */
    private Stream<Effect> withTarget(Effect effect) {
        return effect.operator().equals("$rename")
                        && effect.operand() instanceof BsonString target
                        && !StoredPaths.today(plan, effect.path()).equals(target.getValue())
                ? Stream.of(effect, new Effect("$unset", target.getValue(), effect.operand()))
                : Stream.of(effect);
    }

    private boolean readsFormer(Effect effect) {
        String path = effect.path();
        List<Node> nodes = plan.resolve(path).nodes();
        if (nodes.isEmpty() || effect.operator().equals(Effect.SET_ON_INSERT)) {
            return false;
        }
        // No path can name a key that was stored before it was escaped.
        if (plan.resolve(path).keys().stream()
                .anyMatch(key -> key.text().contains("%")
                        && plan.resolve(Paths.holderOf(key.path())).nodes().stream()
                                .anyMatch(map -> map.declared.hasChosenForm))) {
            return true;
        }
        if (path.indexOf('.') >= 0
                && !StoredPaths.former(plan, Paths.holderOf(path)).isEmpty()) {
            return true;
        }
        boolean isRenamed = !StoredPaths.former(plan, path).isEmpty();
        boolean holdsFormer = isRenamed || nodes.stream().anyMatch(FormerForms::lieIn);
        return switch (effect.operator()) {
            case "$set" -> holdsFormer && nodes.stream().anyMatch(Immutables::lieIn);
            case "$unset", "$pop" -> isRenamed;
            case "$push" ->
                isRenamed
                        || (holdsFormer
                                && effect.operand() instanceof BsonDocument modifiers
                                && modifiers.containsKey("$sort"));
            default -> holdsFormer;
        };
    }

    /** The same for a pipeline. One that names a former name deals with that itself. */
    private Set<String> outdatedFor(Operation.Pipeline pipeline) {
        PipelineNames names = pipeline.given().names;
        Set<String> named = headsOf(Stream.concat(
                names.named.stream(), Effect.of(pipeline.last().body()).stream().map(Effect::path)));
        Set<String> written = headsOf(names.written.stream());
        Set<String> fields = FormerForms.headsOf(plan);
        fields.removeIf(field -> !(named.contains(field) || pipeline.given().makesNewDocument)
                || (written.contains(field)
                        && StoredPaths.former(plan, field).stream().anyMatch(written::contains)));
        return fields;
    }

    /** The same for a replacement, which reads only what it keeps. */
    private Set<String> outdatedFor(Operation.Replace replace) {
        Set<String> fields = FormerForms.headsOf(plan);
        fields.removeIf(field -> !replace.kept().contains(field)
                && !field.equals(replace.version())
                && plan.resolve(field).nodes().stream().noneMatch(Immutables::lieIn));
        return fields;
    }

    private static Set<String> headsOf(Stream<String> paths) {
        return paths.map(path -> Paths.split(path)[0]).collect(Collectors.toSet());
    }

    /** Makes a cast update also remove the former names of what it sets. */
    private void removeFormer(BsonDocument update, Set<String> renewed) {
        List<Effect> effects = Effect.of(update);
        effects.stream()
                .filter(effect ->
                        effect.operator().equals(Effect.SET) && !renewed.contains(Paths.split(effect.path())[0]))
                .flatMap(effect -> StoredPaths.former(plan, effect.path()).stream())
                .filter(former -> effects.stream().noneMatch(other -> Paths.overlap(other.path(), former)))
                .forEach(former -> Bsons.open(update, "$unset").put(former, new BsonInt32(1)));
    }

    /** Throws if a filter asks for a former name that is about to be renewed, as it would then match nothing. */
    private void requireUnnamed(BsonValue filter, Set<String> renewed) {
        if (filter instanceof BsonArray parts) {
            parts.forEach(part -> requireUnnamed(part, renewed));
        } else if (filter instanceof BsonDocument clauses) {
            clauses.forEach((key, value) -> {
                if (key.startsWith("$")) {
                    requireUnnamed(key.equals("$expr") || key.equals("$jsonSchema") ? BsonNull.VALUE : value, renewed);
                } else if (StoredPaths.throughOtherName(plan, key) != null
                        && !key.endsWith("." + Plan.ID)
                        && renewed.stream()
                                .anyMatch(field -> StoredPaths.all(plan, field).contains(Paths.split(key)[0]))) {
                    throw new StrictModeException(
                            key,
                            "is a former name, which this update would rewrite before its filter could match; filter by today's name");
                }
            });
        }
    }
}
