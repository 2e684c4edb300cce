package dev.urva.spring.internal.query;

import dev.urva.error.StrictModeException;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Link;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Basic;
import dev.urva.mongo.internal.query.CastReport;
import dev.urva.spring.internal.mapping.SpringAnnotations;
import java.lang.reflect.Field;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.springframework.util.ReflectionUtils;

/** A path of an entity, under its stored name. */
record EntityPath(String stored, Node node) {
    /** Unlike in a model's own calls, a name that is both a Java name and a stored one means the Java field. */
    static EntityPath of(Plan plan, String given) {
        String stored = "";
        List<Node> nodes = List.of(plan.root());
        String[] segments = given.split("\\.", -1);
        for (int i = 0; i < segments.length; i++) {
            String segment = segments[i];
            Link link = Link.in(nodes.get(0));
            if (link != null && !(nodes.get(0) instanceof MapNode)) {
                if (i + 1 < segments.length || !namesId(link, segment)) {
                    throw new StrictModeException(given, "leads through a reference, of which only the id is stored");
                }
                break;
            }
            if (!Paths.isSafeKey(segment)) {
                throw CastReport.unknownPath(given);
            }
            stored = Paths.join(
                    stored,
                    nodes.stream()
                            .map(Node::pastArrays)
                            .flatMap(Nodes::plansOf)
                            .map(holder -> holder.spec.inputAliases.get(segment))
                            .filter(Objects::nonNull)
                            .findFirst()
                            .orElse(segment));
            nodes = plan.resolve(stored).nodes();
            if (nodes.isEmpty()) {
                throw CastReport.unknownPath(given);
            }
        }
        return new EntityPath(stored, nodes.get(0));
    }

    private static boolean namesId(Link link, String segment) {
        Field field = ReflectionUtils.findField(link.javaType(), segment);
        return Set.of("id", Plan.ID, "$id").contains(segment)
                || (field != null && SpringAnnotations.on(field).has(SpringAnnotations.ID));
    }

    boolean isArray() {
        return node instanceof ArrayNode;
    }

    /** The node of its value, or of its elements. */
    Node single() {
        return node.pastArrays();
    }

    boolean holdsText() {
        return single() instanceof MixedNode
                || single().valueType() == String.class
                || (single() instanceof ScalarNode scalar && scalar.type().stored() == Basic.STRING);
    }
}
