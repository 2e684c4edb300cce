package dev.urva.mongo.internal.preview;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.plan.Paths;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.Operation;
import dev.urva.mongo.internal.write.Write;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** Tells which elements the positional operators of one write stand for. */
record Positions(Store<?> store, Write write) {
    /** With these, the element that matches on its own is the one that the server takes for {@code $}. */
    private static final Set<String> POSITIVE =
            Set.of("$eq", "$in", "$gt", "$gte", "$lt", "$lte", "$elemMatch", "$regex", "$options");

    /** Returns the condition on a row for the elements that a segment stands for; null if it is none that a condition decides. */
    static @Nullable BsonDocument matcherOf(Write write, List<String> array, String segment) {
        if (segment.equals("$")) {
            String path = String.join(".", array);
            List<BsonDocument> clauses = Clauses.of(write.filter())
                    .filter(clause -> Clauses.pathsIn(clause).anyMatch(each -> Paths.overlap(each, path)))
                    .toList();
            // A projection cannot tell the element of an array that lies in another, so there the last condition
            // decides.
            boolean decides = (clauses.size() == 1
                            && clauses.get(0).values().stream()
                                    .noneMatch(each -> Clauses.isOperators(each)
                                            && each.asDocument().size() > 1))
                    || array.stream().anyMatch(name -> Paths.index(name) >= 0);
            return clauses.stream()
                    .filter(clause -> decides && isPositive(clause, path))
                    .reduce((first, last) -> last)
                    .map(clause -> Clauses.renamed(clause, path, OperatorPreview.WRAPPED))
                    .orElse(null);
        }
        if (!segment.startsWith("$[") || !(write.operation() instanceof Operation.Update update)) {
            return null;
        }
        String identifier = segment.substring(2, segment.length() - 1);
        return update.arrayFilters().stream()
                .filter(filter -> Clauses.pathsIn(filter).anyMatch(path -> Paths.isWithin(path, identifier)))
                .findFirst()
                .map(filter -> Clauses.renamed(filter, identifier, OperatorPreview.ELEMENT))
                .orElse(null);
    }

    private static boolean isPositive(BsonDocument clause, String array) {
        String key = clause.getFirstKey();
        BsonValue condition = requireNonNull(clause.get(key));
        return Paths.isWithin(key, array)
                && Stream.of(Paths.split(key)).skip(Paths.split(array).length).allMatch(name -> Paths.index(name) < 0)
                && (Clauses.isOperators(condition)
                        ? POSITIVE.containsAll(condition.asDocument().keySet())
                        : !condition.isArray());
    }

    /** Returns the position that {@code $} stands for in an array of a match. Where no one condition decides, the server is asked. */
    String of(BsonDocument stored, String array, @Nullable Predicate<BsonValue> matched) {
        if (!(Bsons.at(stored, array) instanceof BsonArray elements)) {
            return "$";
        }
        Predicate<BsonValue> chosen = matched != null ? matched : askFor(stored, array);
        return IntStream.range(0, elements.size())
                .filter(i -> chosen.test(elements.get(i)))
                .mapToObj(String::valueOf)
                .findFirst()
                .orElse("$");
    }

    private Predicate<BsonValue> askFor(BsonDocument stored, String array) {
        // These clauses choose no element, and the server refuses them beside such a projection.
        BsonDocument filter = Clauses.of(write.filter())
                .filter(clause -> !Clauses.mentions(clause, "$expr", "$where", "$jsonSchema"))
                .reduce(store.scope.keyOf(stored).anySubtype(), Clauses::both);
        RawBsonDocument found = store.driver(write.settings())
                .matches(filter)
                .projection(new BsonDocument(array + ".$", new BsonInt32(1)))
                .first();
        BsonValue element = found == null ? null : Bsons.at(found, array + ".0");
        return each -> element != null && bytesOf(each).equals(bytesOf(element));
    }

    /** Values that are equal but for the order of their fields may match differently. */
    static ByteBuffer bytesOf(BsonValue value) {
        return Bsons.bytes(new BsonDocument("v", value));
    }
}
