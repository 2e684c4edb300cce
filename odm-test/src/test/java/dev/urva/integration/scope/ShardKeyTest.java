package dev.urva.integration.scope;

import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Filters.gt;
import static com.mongodb.client.model.Updates.inc;
import static dev.urva.integration.support.Values.with;
import static dev.urva.mongo.Options.enforceSchema;
import static dev.urva.test.ValidationAssertions.assertInvalid;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.client.model.UpdateOneModel;
import dev.urva.error.VersionConflictException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.integration.support.Stocks;
import dev.urva.mongo.Model;
import dev.urva.test.NeedsRealServer;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.bson.BsonValue;
import org.bson.conversions.Bson;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** No sharded cluster runs here, so this looks at the commands: each that follows a first must name the key. */
@NeedsRealServer("transactions")
class ShardKeyTest extends DatabaseTest {
    private static final Shape SHARDED = Stocks.SHAPE.options(builder -> builder.shardKey("region"));
    private static final Bson ONE = json("{_id: 1, region: 'north'}");

    private Model<Object> prepared(Kind kind) {
        store("{_id: 1, region: 'north', n: 3, __v: 0}", "{_id: 2, region: 'north', n: 3, __v: 0}");
        Model<Object> model = model(kind, SHARDED);
        model.init();
        return model;
    }

    private static List<BsonValue> filtersOf(Runnable work) {
        return commandsOf(work).stream()
                .flatMap(command -> switch (command.getFirstKey()) {
                    case "find" -> Stream.of(command.get("filter"));
                    case "findAndModify" -> Stream.of(command.get("query"));
                    case "update" ->
                        command.getArray("updates").stream()
                                .map(update -> update.asDocument().get("q"));
                    case "aggregate" -> Stream.of(command.getArray("pipeline").get(0));
                    default -> Stream.<BsonValue>empty();
                })
                .toList();
    }

    private static void assertTargeted(int skipped, Runnable work) {
        List<BsonValue> filters = filtersOf(work);
        assertThat(filters.subList(skipped, filters.size()))
                .isNotEmpty()
                .allSatisfy(filter -> assertThat(filter.toString()).containsPattern("region.{3,12}north"));
    }

    @ParameterizedTest
    @EnumSource
    void savesCarryIt(Kind kind) {
        Model<Object> model = prepared(kind);
        Object loaded = first(model);
        assertTargeted(0, () -> model.save(with(model.save(with(loaded, "n", 4)), "n", 5), enforceSchema()));
        Object stale = first(model);
        things.updateOne(eq(1), inc("__v", 1));
        assertTargeted(
                0,
                () -> assertThatThrownBy(() -> model.save(with(stale, "n", 6)))
                        .isInstanceOf(VersionConflictException.class));
        assertTargeted(1, () -> model.modify(1, stock -> with(stock, "n", 7)));
        assertTargeted(1, () -> model.patch(1, Map.of("n", 8)));
    }

    @ParameterizedTest
    @EnumSource
    void enforcedUpdatesCarryIt(Kind kind) {
        Model<Object> model = prepared(kind);
        assertTargeted(0, () -> assertInvalid(() -> model.updateOne(ONE, inc("n", -9), enforceSchema())));
        assertTargeted(0, () -> model.updateOne(ONE, List.of(json("{$set: {n: 4}}")), enforceSchema()));
        assertTargeted(2, () -> model.updateMany(gt("n", 0), List.of(json("{$set: {n: 2}}")), enforceSchema()));
        assertTargeted(1, () -> model.findOneAndUpdate(gt("n", 0), List.of(json("{$set: {n: 3}}")), enforceSchema()));
        assertTargeted(
                0,
                () -> model.bulkWrite(
                        List.of(
                                new UpdateOneModel<>(ONE, List.of(json("{$set: {n: 5}}"))),
                                new UpdateOneModel<>(json("{_id: 2, region: 'north'}"), inc("n", 1))),
                        enforceSchema()));
    }
}
