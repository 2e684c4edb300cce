package dev.urva.mongo;

import static java.util.Objects.requireNonNull;

import com.mongodb.MongoException;
import dev.urva.error.UrvaException;
import dev.urva.internal.engine.ObjectNode;
import dev.urva.internal.engine.Paths;
import dev.urva.internal.engine.Plan;
import dev.urva.mongo.internal.FilterCaster;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonString;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Removes the nested paths that an update leaves with nothing in them. No operator can do that within the update, so it
 * takes a command of its own, whose filter spares a path that another writer has filled meanwhile.
 */
final class Pruning {
    private static final Logger LOG = LoggerFactory.getLogger(Model.class);

    private Pruning() {}

    /** Call before the write, and run the result after it. {@code mayBeEmpty} rules out paths that are known to keep a field. */
    static Runnable prepare(Store<?> store, Settings settings, Write write, Predicate<String> mayBeEmpty) {
        if (write.isReplacement()
                || !(write.change() instanceof BsonDocument update)
                || !update.containsKey("$unset")) {
            return () -> {};
        }
        List<String> groups =
                emptiedGroups(store.plan, update).filter(mayBeEmpty).toList();
        BsonDocument documents = groups.isEmpty() ? null : documentsOf(store, settings, write);
        if (documents == null) {
            return () -> {};
        }
        Settings plain = store.settings();
        plain.collation = settings.collation;
        plain.writeConcern = settings.writeConcern;
        return () -> {
            try {
                for (String group : groups) {
                    store.wire(plain)
                            .update(new Write(
                                    FilterCaster.both(
                                            documents,
                                            new BsonDocument(
                                                    group,
                                                    new BsonDocument("$eq", new BsonDocument())
                                                            .append(
                                                                    "$not",
                                                                    new BsonDocument(
                                                                            "$type", new BsonString("array"))))),
                                    new BsonDocument("$unset", new BsonDocument(group, new BsonInt32(1))),
                                    false,
                                    List.of(),
                                    false,
                                    write.many(),
                                    false));
                }
            } catch (MongoException | UrvaException e) {
                if (Transactions.isActive(store.session())) {
                    throw e;
                }
                // The write itself has succeeded, and an empty nested path reads as an absent one.
                LOG.warn(
                        "An empty nested path in `{}` could not be removed ({})",
                        store.collectionName,
                        e.getClass().getSimpleName());
            }
        };
    }

    /** Lists the nested paths around the unset ones, innermost first, less those that the update also writes into. */
    private static Stream<String> emptiedGroups(Plan plan, BsonDocument update) {
        Set<String> groups = new TreeSet<>(Comparator.reverseOrder());
        for (String unset : update.getDocument("$unset").keySet()) {
            String path = unset;
            while (path.contains(".") && !path.contains("$")) {
                path = path.substring(0, path.lastIndexOf('.'));
                if (!(plan.resolve(path).node() instanceof ObjectNode object && object.isNested())) {
                    break;
                }
                groups.add(path);
            }
        }
        return groups.stream()
                .filter(group -> Stream.of("$set", "$inc", "$push")
                        .noneMatch(operator -> touches(update.getDocument(operator, new BsonDocument()), group)));
    }

    /** Returns a filter that still finds the written documents afterwards, or null if there is none to write. */
    private static @Nullable BsonDocument documentsOf(Store<?> store, Settings settings, Write write) {
        BsonDocument untouched = new BsonDocument();
        write.filter().forEach((key, condition) -> {
            if (!key.startsWith("$")
                    && write.change().asDocument().values().stream()
                            .noneMatch(operands -> touches(operands.asDocument(), Paths.split(key)[0]))) {
                untouched.put(key, condition);
            }
        });
        if (write.many() || (untouched.containsKey(Plan.ID) && !untouched.isDocument(Plan.ID))) {
            return untouched;
        }
        Wire<?> wire = store.wire(settings);
        RawBsonDocument match = wire.find(store.raw, write.filter())
                .sort(wire.sort())
                .projection(new BsonDocument(Plan.ID, new BsonInt32(1)))
                .first();
        return match == null
                ? null
                : new BsonDocument(Plan.ID, FilterCaster.exactly(requireNonNull(match.get(Plan.ID))));
    }

    private static boolean touches(BsonDocument operands, String path) {
        return operands.keySet().stream().anyMatch(other -> Paths.overlap(other, path));
    }
}
