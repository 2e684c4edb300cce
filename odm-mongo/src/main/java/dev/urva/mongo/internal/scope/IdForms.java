package dev.urva.mongo.internal.scope;

import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.StoredFormsFilter;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import org.bson.BsonDocument;
import org.bson.BsonInt64;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.bson.types.ObjectId;

/** An id never changes, so a document keeps the type and the order of fields that its id had when it was inserted. */
final class IdForms {
    /** Every order of five fields. Past that, only today's order is tried. */
    private static final int MAX_ORDERS = 120;

    private static final Pattern WHOLE_NUMBER = Pattern.compile("0|-?[1-9]\\d{0,17}");

    private IdForms() {}

    /** Returns today's forms of an id, and then the others that load as the same. */
    static List<BsonValue> of(List<Node> nodes, List<BsonValue> today) {
        Set<BsonValue> forms = new LinkedHashSet<>(StoredFormsFilter.forms(nodes, today));
        if (nodes.stream().anyMatch(ObjectNode.class::isInstance)) {
            return forms.stream().flatMap(form -> ordersOf(form).stream()).toList();
        }
        if (nodes.stream().anyMatch(ScalarNode.class::isInstance)) {
            inOlderType(today.get(0)).ifPresent(forms::add);
        }
        return List.copyOf(forms);
    }

    private static Optional<BsonValue> inOlderType(BsonValue id) {
        Object value = Bsons.plain(id);
        if (value instanceof String text) {
            return Optional.of(text)
                    .filter(WHOLE_NUMBER.asMatchPredicate())
                    .map(digits -> new BsonInt64(Long.parseLong(digits)));
        }
        return value instanceof ObjectId || value instanceof UUID || value instanceof Number
                ? Optional.of(new BsonString(value.toString()))
                : Optional.empty();
    }

    /** The server compares objects field by field, in order. The given order comes first. */
    private static List<BsonValue> ordersOf(BsonValue value) {
        if (!(value instanceof BsonDocument fields) || fields.isEmpty() || countOrders(fields) > MAX_ORDERS) {
            return List.of(value);
        }
        List<BsonValue> orders = new ArrayList<>();
        fields.forEach((first, held) -> {
            BsonDocument others = fields.clone();
            others.remove(first);
            for (BsonValue head : ordersOf(held)) {
                for (BsonValue tail : ordersOf(others)) {
                    BsonDocument order = new BsonDocument(first, head);
                    order.putAll(tail.asDocument());
                    orders.add(order);
                }
            }
        });
        return orders;
    }

    private static double countOrders(BsonValue value) {
        double count = 1;
        int fields = 0;
        for (BsonValue held : value instanceof BsonDocument object ? object.values() : List.<BsonValue>of()) {
            count *= ++fields * countOrders(held);
        }
        return count;
    }
}
