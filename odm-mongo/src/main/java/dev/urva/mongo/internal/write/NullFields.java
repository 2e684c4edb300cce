package dev.urva.mongo.internal.write;

import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ResolvedPath;
import java.util.List;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonValue;

/** Knows which nulls a save would leave out: those in the fields of a class. Elements and entries keep theirs. */
public final class NullFields {
    private NullFields() {}

    public static boolean areOmittedAt(Plan plan, String path) {
        ResolvedPath target = plan.resolve(path);
        String holder = Paths.holderOf(path);
        List<Node> holders = holder.isEmpty() ? List.of() : plan.resolve(holder).nodes();
        return target.owner().isTyped()
                && !target.nodes().isEmpty()
                && !path.equals(Plan.ID)
                && target.nodes().stream().allMatch(NullFields::omitsNull)
                && holders.stream()
                        .allMatch(node -> node.pastArrays() instanceof ObjectNode
                                && !isMemberOf(node, target.nodes().get(0)));
    }

    private static boolean isMemberOf(Node holder, Node node) {
        Node member = holder.member();
        return member != null && (member == node || isMemberOf(member, node));
    }

    private static boolean omitsNull(Node node) {
        return !node.declared.storesNull && !node.declared.primitive;
    }

    /** Takes them out of a value in stored form, at every depth. */
    public static void removeFrom(Node node, BsonValue value) {
        Node member = node.member();
        if (member != null && value instanceof BsonArray elements) {
            elements.forEach(element -> removeFrom(member, element));
        } else if (member != null && value instanceof BsonDocument entries) {
            entries.values().forEach(entry -> removeFrom(member, entry));
        } else if (node instanceof ObjectNode object && value instanceof BsonDocument fields) {
            Plan own = object.plan().variantOf(fields);
            List.copyOf(fields.keySet()).forEach(name -> removeAt(own, fields, name));
        }
    }

    /** The same for one field of an object. */
    public static void removeAt(Plan owner, BsonDocument fields, String name) {
        Node node = owner.spec.paths.get(name);
        BsonValue value = fields.get(name);
        if (node == null || value == null) {
            return;
        }
        if (value.isNull() && owner.isTyped() && omitsNull(node)) {
            fields.remove(name);
        }
        removeFrom(node, value);
    }
}
