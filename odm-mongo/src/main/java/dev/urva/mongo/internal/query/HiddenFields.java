package dev.urva.mongo.internal.query;

import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.text.Display;
import dev.urva.internal.track.HiddenPaths;
import dev.urva.mongo.internal.names.ExpressionNames;
import dev.urva.mongo.internal.names.PathNames;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonString;
import org.bson.BsonValue;

/**
 * Has the server remove the paths that are declared {@code select(false)}, before a stage or an expression can copy them elsewhere. In these
 * paths, {@code $*} is any key of a map. A recursive schema has no end of them, so past a limit their holder goes as a whole.
 */
final class HiddenFields {
    private static final String ANY_KEY = "$*";
    private static final int MOST_PATHS = 500;

    /** Each level of a value takes a dozen in the expression that cleans it, and the server limits their nesting. */
    private static final int DEEPEST_EXPRESSION = 7;

    /** Takes the value, the names to remove, and what becomes of each other field. */
    private static final String CLEANING = """
            {$let: {
              vars: {cleaned: {$map: {
                input: {$cond: [{$isArray: %1$s}, %1$s, [%1$s]]},
                in: {$cond: [
                  {$eq: [{$type: '$$this'}, 'object']},
                  {$arrayToObject: {$map: {
                    input: {$filter: {input: {$objectToArray: '$$this'}, cond: {$not: [%2$s]}}},
                    in: {k: '$$this.k', v: %3$s}}}},
                  {$cond: [{$isArray: '$$this'}, [], '$$this']}]}}}},
              in: {$cond: [
                {$isArray: %1$s},
                '$$cleaned',
                {$cond: [{$eq: [{$type: %1$s}, 'object']}, {$arrayElemAt: ['$$cleaned', 0]}, %1$s]}]}}}""";

    private HiddenFields() {}

    /** Returns the hidden paths of a plan, under their former names too. */
    static List<String> of(Plan plan) {
        Set<Node> holders = plan.summary().hiddenHolders;
        List<String> found = new ArrayList<>();
        Deque<Map.Entry<String, Node>> pending = new ArrayDeque<>(List.of(Map.entry("", plan.root())));
        while (!pending.isEmpty()) {
            String path = pending.element().getKey();
            Node node = pending.remove().getValue();
            if (!holders.contains(node)) {
                continue;
            }
            if (HiddenPaths.hides(node)
                    || found.size() > MOST_PATHS
                    || Paths.holdersOf(path).size() + 2 >= Limits.DEPTH) {
                found.add(path);
            } else if (node.pastArrays() instanceof MapNode map) {
                pending.add(Map.entry(path + "." + ANY_KEY, map.entry()));
            } else {
                Nodes.plansOf(node.pastArrays())
                        .flatMap(each -> IntStream.range(0, each.nodes.length)
                                .boxed()
                                .flatMap(slot -> Stream.concat(
                                                Stream.of(each.names[slot]), each.otherNames(slot).stream())
                                        .map(name -> Map.entry(Paths.join(path, name), each.nodes[slot]))))
                        .distinct()
                        .forEach(pending::add);
            }
        }
        // A find returns a hidden id too.
        found.remove(Plan.ID);
        return found;
    }

    /** Whether one of some paths that are read is a hidden one, or lies in it. */
    static boolean isNamed(String hidden, Collection<String> read) {
        return read.stream().anyMatch(path -> below(hidden, path).contains(""));
    }

    /** Returns the rest of a hidden path below another: empty text if that reaches it, and nothing if it leads elsewhere. */
    private static List<String> below(String hidden, String path) {
        String[] wanted = Paths.split(hidden);
        int at = 0;
        for (String segment : path.isEmpty() ? new String[0] : Paths.split(path)) {
            if (at < wanted.length && (wanted[at].equals(segment) || wanted[at].equals(ANY_KEY))) {
                at++;
            } else if (at < wanted.length && !segment.matches("\\d+")) {
                return List.of();
            }
        }
        return List.of(String.join(".", List.of(wanted).subList(at, wanted.length)));
    }

    /** Returns the stages that remove some paths. */
    static List<BsonDocument> stagesWithout(Collection<String> paths) {
        Set<String> plain = new LinkedHashSet<>();
        List<String> inMaps = new ArrayList<>();
        for (String path : paths) {
            // The server refuses a path beside one that lies inside it.
            if (Paths.holdersOf(path).stream().noneMatch(paths::contains)) {
                (path.contains(ANY_KEY) ? inMaps : plain).add(path);
            }
        }
        List<BsonDocument> stages = new ArrayList<>();
        if (!plain.isEmpty()) {
            BsonDocument excluded = new BsonDocument();
            plain.forEach(path -> excluded.put(path, BsonBoolean.FALSE));
            stages.add(new BsonDocument("$project", excluded));
        }
        if (!inMaps.isEmpty()) {
            BsonDocument cleaned = new BsonDocument();
            byHead(inMaps).forEach((head, rest) -> cleaned.put(head, BsonDocument.parse(without("$" + head, rest, 1))));
            stages.add(new BsonDocument("$addFields", cleaned));
        }
        return stages;
    }

    /** Whether one of some paths is a hidden one, lies in it or holds it. */
    static boolean isReached(String hidden, Collection<String> paths) {
        return paths.stream().anyMatch(path -> !below(hidden, path).isEmpty());
    }

    /** Returns an expression that has a hidden path only where it names it, and not in a copy of what holds it. */
    static BsonValue expressionWithout(BsonValue expression, Collection<String> paths) {
        List<String> removed = new ArrayList<>();
        List<String> read = paths.isEmpty() ? List.of() : PathNames.readBy(expression);
        for (String path : paths) {
            if (!isNamed(path, read) || !isReadThroughHolder(path, expression)) {
                removed.add(path);
            } else if (ExpressionNames.copiedBy(expression).stream()
                    .flatMap(copied -> below(path, copied).stream())
                    .anyMatch(rest -> !rest.isEmpty())) {
                throw new IllegalArgumentException(
                        "Path `" + Display.line(path)
                                + "` is select(false), but an expression that reads it also copies what holds it; name the fields to copy, as with $map");
            }
        }
        return cleaned(expression, removed, (holder, inside) -> BsonDocument.parse(without(holder, inside, 1)));
    }

    /** Whether an expression needs what holds a path in order to read it, as {@code $$this.secret} does. */
    private static boolean isReadThroughHolder(String hidden, BsonValue expression) {
        ToLongFunction<BsonValue> reads = each -> PathNames.readBy(each).stream()
                .filter(path -> isNamed(hidden, List.of(path)))
                .count();
        return reads.applyAsLong(expression)
                > reads.applyAsLong(cleaned(expression, List.of(hidden), (holder, inside) -> BsonNull.VALUE));
    }

    /** Replaces each reference to what holds some of the paths. */
    private static BsonValue cleaned(
            BsonValue expression, List<String> paths, BiFunction<String, List<String>, BsonValue> replacement) {
        if (expression instanceof BsonDocument call
                && call.get("$getField") instanceof BsonString field
                && Paths.isSafeKey(field.getValue())) {
            return cleaned(new BsonString("$" + field.getValue()), paths, replacement);
        }
        if (expression instanceof BsonString text
                && text.getValue().matches("\\$[^$].*|\\$\\$(ROOT|CURRENT)(\\..+)?")) {
            String read = text.getValue().replaceFirst("^\\$(\\$(ROOT|CURRENT)\\.?)?", "");
            List<String> inside = paths.stream()
                    .flatMap(path -> below(path, read).stream())
                    .filter(rest -> !rest.isEmpty())
                    .toList();
            return inside.isEmpty() ? text : replacement.apply(text.getValue(), inside);
        }
        return expression instanceof BsonDocument fields && !fields.containsKey("$literal")
                ? Bsons.mapValues(
                        fields, (name, inner) -> name.equals("$elemMatch") ? inner : cleaned(inner, paths, replacement))
                : Bsons.mapElements(expression, element -> cleaned(element, paths, replacement));
    }

    private static String without(String reference, List<String> paths, int depth) {
        List<String> gone = new ArrayList<>();
        List<String> branches = new ArrayList<>();
        byHead(paths).forEach((head, rest) -> {
            String isThis = head.equals(ANY_KEY) ? "true" : "{$eq: ['$$this.k', " + quoted(head) + "]}";
            if (rest.contains("") || depth == DEEPEST_EXPRESSION) {
                gone.add(isThis);
            } else {
                branches.add("{case: " + isThis + ", then: " + without("$$this.v", rest, depth + 1) + "}");
            }
        });
        return CLEANING.formatted(
                quoted(reference),
                "{$or: " + gone + "}",
                branches.isEmpty() ? "'$$this.v'" : "{$switch: {branches: " + branches + ", default: '$$this.v'}}");
    }

    private static String quoted(String text) {
        return "\"" + text.replace("\\", "\\\\").replace("\"", "\\\"") + "\"";
    }

    private static Map<String, List<String>> byHead(List<String> paths) {
        Map<String, List<String>> heads = new LinkedHashMap<>();
        for (String path : paths) {
            String[] parts = path.split("\\.", 2);
            heads.computeIfAbsent(parts[0], unused -> new ArrayList<>()).add(parts.length == 1 ? "" : parts[1]);
        }
        return heads;
    }
}
