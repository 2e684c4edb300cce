package dev.urva.mongo.internal.renew;

import dev.urva.error.StrictModeException;
import dev.urva.internal.change.Immutables;
import dev.urva.internal.path.StoredPaths;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.FormerForms;
import dev.urva.mongo.internal.names.PipelineNames;
import dev.urva.mongo.internal.write.Effect;
import dev.urva.mongo.internal.write.Operation;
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

/** What an update must do about former names, and may do about paths that the class no longer has. */
public record OlderNames(Plan plan) {
    /** Whether an operator takes away an unknown path that it may: a former name, or any field that a class does not need. */
    public boolean removesOld(String operator, String path) {
        if (!operator.equals("$unset") && !operator.equals("$rename")) {
            return false;
        }
        if (StoredPaths.throughOtherName(plan, path) != null) {
            return true;
        }
        Node holder = plan.root();
        String known = "";
        for (String segment : Paths.split(path)) {
            known = Paths.join(known, segment);
            Node next = plan.resolve(known).node();
            if (next == null) {
                return plan.isTyped()
                        && holder instanceof ObjectNode object
                        && !object.plan().spec.foreignDiscriminators.contains(segment);
            }
            holder = next;
        }
        return false;
    }

    /** Returns the top-level fields in which a cast update would miss what is stored under a former name. */
    Set<String> outdatedFor(BsonDocument update) {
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
                        && plan.resolve(key.path().substring(0, key.path().lastIndexOf('.'))).nodes().stream()
                                .anyMatch(map -> map.declared.hasChosenForm))) {
            return true;
        }
        if (path.indexOf('.') >= 0
                && !StoredPaths.former(plan, path.substring(0, path.lastIndexOf('.')))
                        .isEmpty()) {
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
    Set<String> outdatedFor(Operation.Pipeline pipeline) {
        PipelineNames names = pipeline.given().names();
        Set<String> named = headsOf(Stream.concat(
                names.named().stream(),
                Effect.of(pipeline.last().body()).stream().map(Effect::path)));
        Set<String> written = headsOf(names.written().stream());
        Set<String> fields = FormerForms.headsOf(plan);
        fields.removeIf(field -> !(named.contains(field) || pipeline.given().makesNewDocument())
                || (written.contains(field)
                        && StoredPaths.former(plan, field).stream().anyMatch(written::contains)));
        return fields;
    }

    /** The same for a replacement, which reads only what it keeps. */
    Set<String> outdatedFor(Operation.Replace replace) {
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
    void removeFormer(BsonDocument update, Set<String> renewed) {
        List<Effect> effects = Effect.of(update);
        effects.stream()
                .filter(effect ->
                        effect.operator().equals(Effect.SET) && !renewed.contains(Paths.split(effect.path())[0]))
                .flatMap(effect -> StoredPaths.former(plan, effect.path()).stream())
                .filter(former -> effects.stream().noneMatch(other -> Paths.overlap(other.path(), former)))
                .forEach(former -> Bsons.open(update, "$unset").put(former, new BsonInt32(1)));
    }

    /** Throws if a filter asks for a former name that is about to be renewed, as it would then match nothing. */
    void requireUnnamed(BsonValue filter, Set<String> renewed) {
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
