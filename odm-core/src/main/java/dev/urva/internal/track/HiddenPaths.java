package dev.urva.internal.track;

import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Plan;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the paths that are declared {@code select(false)} out of a value, as a projection would if it could reach every depth and
 * every key of a map.
 *
 * @param holders the nodes that have a hidden path at or below them
 * @param shown the hidden paths to keep, in which {@code $*} stands for any key
 */
public record HiddenPaths(Set<Node> holders, List<List<String>> shown) {
    /** An array or map of hidden values is hidden as a whole. */
    public static boolean hides(Node node) {
        Node member = node.member();
        return node.declared.hidden || (member != null && hides(member));
    }

    /** Removes the hidden paths below a stored value, which must be a tree that can be changed. */
    public void strip(Node node, BsonValue stored, List<String> path) {
        if (!holders.contains(node)) {
            return;
        }
        // A stored value may have an array too many or too few.
        if (stored instanceof BsonArray elements) {
            elements.forEach(element -> strip(node, element, path));
        } else if (node instanceof ArrayNode array) {
            strip(array.element(), stored, path);
        } else if (node instanceof MapNode map && stored instanceof BsonDocument entries) {
            entries.forEach((key, entry) -> strip(map.entry(), entry, below(path, key)));
        } else if (node instanceof ObjectNode object && stored instanceof BsonDocument fields) {
            stripFields(object.plan().variantOf(fields), fields, path);
        }
    }

    private void stripFields(Plan plan, BsonDocument fields, List<String> path) {
        for (int slot = 0; slot < plan.nodes.length; slot++) {
            for (String name : below(plan.otherNames(slot), plan.names[slot])) {
                BsonValue value = fields.get(name);
                if (conceals(plan, slot, path)) {
                    fields.remove(name);
                } else if (value != null) {
                    strip(plan.nodes[slot], value, below(path, plan.names[slot]));
                }
            }
        }
    }

    /** Marks what {@link #strip} has removed from a document, so that it is neither validated nor erased. Returns whether it did. */
    public boolean mark(@Nullable Object value, List<String> path) {
        boolean marked = false;
        if (value instanceof DocImpl doc) {
            for (int slot = 0; slot < doc.values.length; slot++) {
                if (conceals(doc.plan, slot, path)) {
                    doc.putStored(slot, NoValue.NOT_LOADED);
                    marked = true;
                } else if (holders.contains(doc.plan.nodes[slot])
                        && !(doc.stored()[slot] instanceof DocImpl.Defaulted)) {
                    marked |= mark(doc.values[slot], below(path, doc.plan.names[slot]));
                }
            }
        } else if (value instanceof TrackedList list) {
            for (Object item : list.items) {
                marked |= mark(item, path);
            }
            list.partial |= marked;
        } else if (value instanceof TrackedMap map) {
            for (Map.Entry<String, @Nullable Object> entry : map.entries.entrySet()) {
                marked |= mark(entry.getValue(), below(path, entry.getKey()));
            }
        }
        return marked;
    }

    private boolean conceals(Plan plan, int slot, List<String> path) {
        if (!hides(plan.nodes[slot])) {
            return false;
        }
        List<String> full = below(path, plan.names[slot]);
        return shown.stream()
                .noneMatch(wanted -> wanted.size() == full.size()
                        && IntStream.range(0, full.size())
                                .allMatch(i -> wanted.get(i).equals(full.get(i))
                                        || (i < path.size() && wanted.get(i).equals("$*"))));
    }

    private static List<String> below(List<String> path, String segment) {
        List<String> longer = new ArrayList<>(path);
        longer.add(segment);
        return longer;
    }
}
