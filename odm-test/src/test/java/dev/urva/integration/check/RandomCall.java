package dev.urva.integration.check;

import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.Collation;
import com.mongodb.client.model.CollationStrength;
import com.mongodb.client.model.FindOneAndUpdateOptions;
import com.mongodb.client.model.UpdateOptions;
import com.mongodb.client.result.UpdateResult;
import dev.urva.mongo.Model;
import dev.urva.mongo.Option;
import dev.urva.mongo.Options;
import dev.urva.mongo.UpdateRoute;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.bson.BsonDocument;
import org.bson.Document;

/**
 * A seeded update with its filter and options, which a model and the plain driver can each make. The documents have the ids 1 and 2.
 *
 * @param stages empty unless it is an update by a pipeline
 * @param collation null for none
 */
record RandomCall(
        Form form,
        BsonDocument filter,
        BsonDocument operators,
        List<BsonDocument> stages,
        List<BsonDocument> arrayFilters,
        Collation collation) {
    enum Form {
        BY_ID,
        BY_FILTER,
        SORTED,
        MANY,
        UPSERT
    }

    private static final BsonDocument LAST_FIRST = BsonDocument.parse("{_id: -1}");
    private static final Collation ANY_CASE = Collation.builder()
            .locale("en")
            .collationStrength(CollationStrength.SECONDARY)
            .build();

    /** An upsert inserts what it leaves alone of a {@code valid} document. */
    static RandomCall of(Random random, RandomUpdates updates, BsonDocument valid) {
        Form form = random.nextInt(4) == 0 ? Form.BY_ID : updates.any(List.of(Form.values()));
        BsonDocument filter = BsonDocument.parse(updates.any(
                switch (form) {
                    case BY_ID -> List.of("{_id: 1}", "{_id: 1}", "{_id: 1}", "{_id: 1}", "{_id: 1, at: {$date: 7}}");
                    case UPSERT ->
                        List.of(
                                "{_id: 1}",
                                "{_id: 3}",
                                "{_id: 3, i: 2}",
                                "{_id: 3, 'sub.n': 1}",
                                "{_id: 3, s: {$ne: 'z'}}");
                    default -> List.of("{}", "{}", "{s: 'A'}", "{i: {$lte: 2}}", "{_id: {$gt: 1}}", "{nums: 1}");
                }));
        Collation collation = random.nextBoolean() ? ANY_CASE : null;
        int choice = form == Form.BY_ID ? -1 : random.nextInt(10);
        if (choice == 0) {
            return new RandomCall(form, filter, new BsonDocument(), updates.anyPipeline(), List.of(), collation);
        }
        String array = updates.any(List.of("nums", "tags", "items", "items"));
        BsonDocument operators = switch (choice) {
            case 1 -> updates.onElements(array, "$");
            case 2 -> updates.onElements(array, "$[]");
            case 3 -> updates.onElements(array, "$[e]");
            default -> updates.anyUpdate();
        };
        if (choice == 1 && form != Form.UPSERT) {
            // With a condition on a second array, MongoDB leaves open which element $ stands for.
            filter.remove("nums");
            filter.putAll(updates.onElement(array, array));
        }
        if (form == Form.UPSERT && random.nextInt(4) > 0) {
            String touched = operators.toJson() + filter.toJson();
            BsonDocument rest = valid.clone();
            rest.keySet().removeIf(name -> touched.contains('"' + name + '"') || touched.contains('"' + name + '.'));
            operators.append("$setOnInsert", rest);
        }
        return new RandomCall(
                form,
                filter,
                operators,
                List.of(),
                choice == 3 ? List.of(updates.onElement(array, "e")) : List.of(),
                collation);
    }

    String through(MongoCollection<Document> plain) {
        List<BsonDocument> filters = arrayFilters.isEmpty() ? null : arrayFilters;
        if (form == Form.SORTED) {
            FindOneAndUpdateOptions options = new FindOneAndUpdateOptions()
                    .sort(LAST_FIRST)
                    .collation(collation)
                    .arrayFilters(filters);
            return answer((stages.isEmpty()
                            ? plain.findOneAndUpdate(filter, operators, options)
                            : plain.findOneAndUpdate(filter, stages, options))
                    != null);
        }
        UpdateOptions options = new UpdateOptions()
                .upsert(form == Form.UPSERT)
                .collation(collation)
                .arrayFilters(filters);
        if (form == Form.MANY) {
            return answer(
                    stages.isEmpty()
                            ? plain.updateMany(filter, operators, options)
                            : plain.updateMany(filter, stages, options));
        }
        return answer(
                stages.isEmpty()
                        ? plain.updateOne(filter, operators, options)
                        : plain.updateOne(filter, stages, options));
    }

    String through(Model<Object> model) {
        if (form == Form.SORTED) {
            Option.FindAndReplace[] options = options().toArray(Option.FindAndReplace[]::new);

            return answer((stages.isEmpty()
                            ? model.findOneAndUpdate(filter, operators, options)
                            : model.findOneAndUpdate(filter, stages, options))
                    .isPresent());
        }
        Option.Replace[] options = options().toArray(Option.Replace[]::new);
        if (form == Form.MANY) {
            return answer(
                    stages.isEmpty()
                            ? model.updateMany(filter, operators, options)
                            : model.updateMany(filter, stages, options));
        }
        return answer(
                stages.isEmpty()
                        ? model.updateOne(filter, operators, options)
                        : model.updateOne(filter, stages, options));
    }

    UpdateRoute.Way explain(Model<Object> model) {
        return stages.isEmpty()
                ? model.explainUpdate(filter, operators, options().toArray(Option.Multi[]::new))
                        .way()
                : UpdateRoute.Way.PREVIEW;
    }

    private List<Option> options() {
        List<Option> options = new ArrayList<>();
        if (form == Form.SORTED) {
            options.add(Options.sort(LAST_FIRST));
        }
        if (collation != null) {
            options.add(Options.collation(collation));
        }
        if (form == Form.UPSERT) {
            options.add(Options.upsert());
        }
        if (!arrayFilters.isEmpty()) {
            options.add(Options.arrayFilters(arrayFilters.get(0)));
        }
        return options;
    }

    private static String answer(boolean found) {
        return found ? "written" : "no match";
    }

    private static String answer(UpdateResult result) {
        return result.getMatchedCount() > 0 || result.getUpsertedId() != null ? "written " + result : "no match";
    }
}
