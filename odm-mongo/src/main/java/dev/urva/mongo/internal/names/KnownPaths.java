package dev.urva.mongo.internal.names;

import dev.urva.error.StrictModeException;
import dev.urva.internal.path.StoredPaths;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.text.Display;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.filter.MappedValue;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Refuses a clause that names a path which the schema lacks. The server would take it for absent in every document. */
public record KnownPaths(Plan plan) {
    private static final String AS_STORED = "For a field that is stored but not mapped, use asStored(..)";

    public static final String STAGE_AS_STORED =
            "For a field that is stored but not mapped, wrap the stage in asStored(..)";

    /** Longer names are cut before they are compared, as they may come from a request. */
    private static final int LONGEST_NAME = 64;

    public void inFilter(BsonDocument filter) {
        names().filter(filter);
    }

    private PathNames names() {
        return new PathNames(this::require, name -> false, this::inValue);
    }

    /** Checks the keys of a sort, a projection or an index, below a stored path or none. Returns them as they are to be sent. */
    public BsonDocument inKeys(String prefix, BsonDocument keys) {
        keys.forEach((key, how) -> {
            boolean isComputed = how.isArray()
                    || (how instanceof BsonString text && text.getValue().startsWith("$"))
                    || (how instanceof BsonDocument call
                            && !call.containsKey("$slice")
                            && !call.containsKey("$elemMatch"));
            if (!key.startsWith("$") && !isComputed) {
                String path = Paths.join(prefix, key.indexOf('$') < 0 ? key : key.replaceFirst("\\.\\$(\\*\\*)?$", ""));
                inFilter(new BsonDocument(path, how.isDocument() ? how : new BsonDocument()));
            } else if (!key.startsWith("$")) {
                names().expression(how);
            }
        });
        return Clauses.unmarkedKeys(keys);
    }

    /** Checks the paths that the operand of an update's operator names. */
    public void inOperand(String operator, String path, BsonValue operand) {
        if (operator.equals("$pull") && !(operand instanceof MappedValue)) {
            names().element(path, operand, 1);
        } else if (operator.equals("$pullAll")) {
            inValue(path, operand);
        } else if (operator.equals("$rename") && operand instanceof BsonString target) {
            require(target.getValue(), "Declare it before you rename to it");
        } else if (operator.equals("$push")
                && operand instanceof BsonDocument modifiers
                && modifiers.get("$sort") instanceof BsonDocument order) {
            inKeys(path, order);
        }
    }

    /** Checks the fields of the objects that a path is compared with. */
    public void inValue(String path, BsonValue value) {
        if (value instanceof BsonArray elements) {
            elements.forEach(element -> inValue(path, element));
        } else if (value instanceof BsonDocument fields && !(value instanceof MappedValue)) {
            List<Node> holders = plan.holdersAt(path).toList();
            if (!holders.isEmpty()
                    && holders.stream().allMatch(node -> node instanceof ObjectNode || node instanceof MapNode)) {
                fields.forEach((name, field) -> {
                    if (Paths.isSafeKey(name)) {
                        inValue(require(path + "." + name), field);
                    }
                });
            }
        }
    }

    /** Returns a path with stored names, or throws. */
    public String require(String path) {
        return require(path, AS_STORED);
    }

    public String require(String path, String remedy) {
        String stored = plan.storedPath(path);
        if (plan.resolve(stored).node() != null || stored.equals(Plan.ID)) {
            return stored;
        }
        String known = "";
        for (String segment : Paths.split(StoredPaths.today(plan, stored))) {
            if (plan.resolve(Paths.join(known, segment)).node() == null) {
                if (isOpen(known, segment)) {
                    break;
                }
                String nearest = nearest(known, segment);
                throw new StrictModeException(
                        path,
                        "is not in the schema"
                                + (nearest == null ? "" : "; the nearest is `" + Display.line(nearest) + "`") + ". "
                                + remedy);
            }
            known = Paths.join(known, segment);
        }
        return stored;
    }

    /** A single value with a form of its own, such as a DBRef or a geometry, may be stored as a document. */
    private boolean isOpen(String holder, String name) {
        return (holder.isEmpty() && name.equals(Plan.ID))
                || plan.holdersAt(holder)
                        .anyMatch(node -> node instanceof ScalarNode scalar
                                ? scalar.type().stored() == null
                                : Nodes.plansOf(node)
                                        .anyMatch(each -> each.spec.unknown == Blueprint.Unknown.KEEP
                                                || name.equals(each.spec.discriminatorKey)
                                                || each.spec.foreignDiscriminators.contains(name)));
    }

    private @Nullable String nearest(String holder, String name) {
        return plan.holdersAt(holder)
                .flatMap(Nodes::plansOf)
                .flatMap(each -> Stream.concat(
                        Stream.of(each.names),
                        each.spec.inputAliases.keySet().stream().sorted()))
                .min(Comparator.comparingInt(candidate -> distance(name, candidate)))
                .map(candidate -> Paths.join(holder, candidate))
                .orElse(holder.isEmpty() ? null : holder);
    }

    /** Counts the letters to add and to remove, so that two swapped ones cost no more than a wrong one. */
    private static int distance(String given, String candidate) {
        String from = given.substring(0, Math.min(given.length(), LONGEST_NAME)).toLowerCase(Locale.ROOT);
        String to = candidate.toLowerCase(Locale.ROOT);
        int[] costs = IntStream.rangeClosed(0, to.length()).toArray();
        for (int i = 0; i < from.length(); i++) {
            int[] before = costs.clone();
            costs[0]++;
            for (int j = 0; j < to.length(); j++) {
                costs[j + 1] = from.charAt(i) == to.charAt(j) ? before[j] : 1 + Math.min(costs[j], before[j + 1]);
            }
        }
        return costs[to.length()];
    }
}
