package dev.urva.internal.path;

import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.text.Display;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The ways to spell one path: by Java names, by today's stored names, and by those of older documents. */
public final class StoredPaths {
    private StoredPaths() {}

    /** Returns what else may be stored in place of one segment, in the order in which it counts. */
    public static List<String> othersOf(Plan plan, String holder, String segment) {
        List<String> others = plan.holdersAt(holder)
                .flatMap(node -> othersIn(node, segment))
                .distinct()
                .toList();
        for (String other : others) {
            if (!other.equals(Plan.ID)
                    && plan.holdersAt(holder).flatMap(Nodes::plansOf).anyMatch(each -> each.slotOf(other) >= 0)) {
                throw new IllegalArgumentException("Path `" + Display.line(Paths.join(holder, other))
                        + "` is a former name in one subtype and in use in another; narrow the model");
            }
        }
        return others;
    }

    private static Stream<String> othersIn(Node holder, String segment) {
        if (holder instanceof MapNode map && map.key() != null) {
            return map.key().declared.formerValuesOf(segment).stream();
        }
        return Nodes.plansOf(holder)
                .filter(plan -> plan.slotOf(segment) >= 0)
                .flatMap(plan -> plan.otherNames(plan.slotOf(segment)).stream());
    }

    /** Returns each way in which a path may be stored, today's first. */
    public static List<String> all(Plan plan, String path) {
        if (!plan.resolve(path).hasOtherNames()) {
            return List.of(path);
        }
        List<String> spellings = List.of("");
        String holder = "";
        for (String segment : Paths.split(path)) {
            List<String> names = Stream.concat(Stream.of(segment), othersOf(plan, holder, segment).stream())
                    .toList();
            spellings = spellings.stream()
                    .flatMap(start -> names.stream().map(name -> Paths.join(start, name)))
                    .toList();
            holder = Paths.join(holder, segment);
        }
        return spellings;
    }

    /** Returns those of the other ways that a save would rewrite, which leaves out another mapper's {@code _id}. */
    public static List<String> former(Plan plan, String path) {
        String foreign = path.replaceAll("(?<=\\.)id(?=\\.|$)", Plan.ID);
        return all(plan, path).stream()
                .filter(spelling -> !spelling.equals(path) && !spelling.equals(foreign))
                .toList();
    }

    /** Returns a path that ends in, or leads through, another name of a field, with the Java names before that as stored; else null. */
    public static @Nullable String throughOtherName(Plan plan, String path) {
        String holder = "";
        String[] segments = Paths.split(path);
        for (int i = 0; i < segments.length; i++) {
            if (ownerOf(plan, holder, segments[i]) != null) {
                return Paths.join(
                        holder, String.join(".", Arrays.asList(segments).subList(i, segments.length)));
            }
            holder = plan.storedPath(Paths.join(holder, segments[i]));
        }
        return null;
    }

    /** Returns the path that a stored one loads as. */
    public static String today(Plan plan, String path) {
        String today = "";
        for (String segment : Paths.split(path)) {
            today = Paths.join(today, Objects.requireNonNullElse(ownerOf(plan, today, segment), segment));
        }
        return today;
    }

    private static @Nullable String ownerOf(Plan plan, String holder, String otherName) {
        return plan.holdersAt(holder)
                .flatMap(Nodes::plansOf)
                .filter(each -> each.slotOfOtherName(otherName) >= 0)
                .map(each -> each.names[each.slotOfOtherName(otherName)])
                .findFirst()
                .orElse(null);
    }
}
