package dev.urva.mongo.internal.write;

import dev.urva.internal.plan.Paths;
import dev.urva.internal.scalar.Bsons;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.bson.BsonArray;
import org.bson.BsonDateTime;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonString;
import org.bson.BsonTimestamp;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** What one operator of a cast update does to one path. */
public record Effect(String operator, String path, BsonValue operand) {
    public static final String SET = "$set";
    public static final String SET_ON_INSERT = "$setOnInsert";

    private static final Pattern NUMBER = Pattern.compile("0|[1-9]\\d*");
    private static final Set<String> ON_ARRAYS = Set.of("$push", "$addToSet", "$pop", "$pull", "$pullAll");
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

    /** Whether the outcome depends on what the path holds. */
    public boolean readsStored() {
        return !isGiven() && !operator.equals(SET_ON_INSERT) && !operator.equals("$currentDate");
    }

    public boolean renames() {
        return operator.equals("$rename");
    }

    /** Whether it makes its path, and the documents on the way, where they are absent. */
    public boolean creates() {
        return !REMOVING.contains(operator);
    }

    /** Returns what it leaves at a path that was absent, near enough to tell what lies around it; null for nothing. */
    public @Nullable BsonValue onAbsent() {
        return switch (operator) {
            case "$push", "$addToSet" -> added();
            case "$currentDate" ->
                operand instanceof BsonDocument type && type.containsValue(new BsonString("timestamp"))
                        ? new BsonTimestamp(1, 1)
                        : new BsonDateTime(System.currentTimeMillis());
            case "$mul", "$bit" -> new BsonInt32(0);
            default -> creates() ? Bsons.copy(operand) : null;
        };
    }

    public boolean isOnArray() {
        return ON_ARRAYS.contains(operator);
    }

    /** Whether it is a {@code $pull} that the server's matcher decides, and not equality. */
    public boolean pullsByCondition() {
        return operator.equals("$pull") && (operand.isDocument() || operand.isRegularExpression());
    }

    /** Whether {@link #onAbsent} is exactly what it leaves. */
    public boolean isExactOnAbsent() {
        return switch (operator) {
            case "$mul" -> false;
            case "$push" -> modifier("$slice") == null && modifier("$sort") == null;
            case "$addToSet" -> added().size() < 2;
            default -> true;
        };
    }

    /** Lists an update's effects in the order in which the server adds their fields: by name, but numbers by their value. */
    public static List<Effect> inOrder(BsonDocument update) {
        List<Effect> effects = of(update);
        effects.sort((one, other) -> Arrays.compare(
                Paths.split(one.path),
                Paths.split(other.path),
                (a, b) -> a.length() != b.length()
                                && NUMBER.matcher(a).matches()
                                && NUMBER.matcher(b).matches()
                        ? a.length() - b.length()
                        : a.compareTo(b)));
        return effects;
    }

    /** The elements of a {@code $push} or {@code $addToSet}. */
    public BsonArray added() {
        return modifier("$each") instanceof BsonArray each ? each : Bsons.array(operand);
    }

    public @Nullable BsonValue modifier(String name) {
        return operand instanceof BsonDocument modifiers && modifiers.containsKey("$each") ? modifiers.get(name) : null;
    }
}
