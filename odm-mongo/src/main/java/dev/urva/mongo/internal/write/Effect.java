package dev.urva.mongo.internal.write;

import dev.urva.internal.plan.Paths;
import dev.urva.internal.scalar.Bsons;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.bson.BsonArray;
import org.bson.BsonDateTime;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** What one operator of a cast update does to one path. */
public record Effect(String operator, String path, BsonValue operand) {
    public static final String SET = "$set";
    public static final String SET_ON_INSERT = "$setOnInsert";

    private static final Set<String> REMOVING = Set.of("$unset", "$pop", "$pull", "$pullAll", "$rename");

    /** Before casting, a bare path stands for {@code $set}. */
    public static List<Effect> of(BsonDocument update) {
        List<Effect> effects = new ArrayList<>(2);
        update.forEach((key, operands) -> {
            if (!key.startsWith("$")) {
                effects.add(new Effect("$set", key, operands));
            } else if (operands instanceof BsonDocument paths) {
                paths.forEach((path, operand) -> effects.add(new Effect(key, path, operand)));
            }
        });
        return effects;
    }

    /** Whether an update changes a path, or one around it or inside it. */
    public static boolean touches(BsonDocument update, String path) {
        return of(update).stream()
                .anyMatch(effect -> Paths.overlap(effect.path(), path)
                        || (effect.operator().equals("$rename")
                                && Paths.overlap(effect.operand().asString().getValue(), path)));
    }

    /** Whether the outcome is the same whatever the path held. */
    public boolean isGiven() {
        return operator.equals("$set") || operator.equals("$unset");
    }

    /** Whether it makes its path, and the documents on the way, where they are absent. */
    public boolean creates() {
        return !REMOVING.contains(operator);
    }

    /** Returns what it leaves at a path that was absent, near enough to tell what lies around it; null for nothing. */
    public @Nullable BsonValue onAbsent() {
        return switch (operator) {
            case "$push", "$addToSet" -> added();
            case "$currentDate" -> new BsonDateTime(System.currentTimeMillis());
            case "$mul", "$bit" -> new BsonInt32(0);
            default -> creates() ? Bsons.copy(operand) : null;
        };
    }

    /** The server counts such an effect as a change, even if a {@code $slice} then restores what was there. */
    public boolean pushesOrSorts() {
        return operator.equals("$push") && (!added().isEmpty() || modifier("$sort") != null);
    }

    /** The elements of a {@code $push} or {@code $addToSet}. */
    public BsonArray added() {
        return modifier("$each") instanceof BsonArray each ? each : Bsons.array(operand);
    }

    public @Nullable BsonValue modifier(String name) {
        return operand instanceof BsonDocument modifiers && modifiers.containsKey("$each") ? modifiers.get(name) : null;
    }
}
