package dev.urva.integration.contract;

import static dev.urva.integration.contract.Route.Form.DELETE_VALUE;
import static dev.urva.integration.contract.Route.Form.INSERT;
import static dev.urva.integration.contract.Route.Form.MIGRATE;
import static dev.urva.integration.contract.Route.Form.MODIFY;
import static dev.urva.integration.contract.Route.Form.REPLACE;
import static dev.urva.integration.contract.Route.Form.SAVE;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.string;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.urva.error.DocumentNotFoundException;
import dev.urva.integration.support.Shape;
import jakarta.validation.constraints.Min;
import java.util.List;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** No sharded cluster runs here, so this looks at the commands: each that can know the shard key names it. */
class ShardKeyContractTest extends Concern {
    record Stock(Integer id, String region, @Min(0) Integer n) {}

    static class MutableStock {
        Integer id;
        String region;

        @Min(0)
        Integer n;
    }

    private static final Shape STOCKS = Shape.of(
                    Stock.class,
                    MutableStock.class,
                    () -> numbered().path("region", string()).path("n", int32().min(0)))
            .options(schema -> schema.shardKey("region"));

    @TestFactory
    Stream<DynamicTest> commandsNameTheKey() {
        return on(STOCKS).holds(cell -> {
            cell.given("{_id: 1, region: 'north', n: 0}").where("{_id: 1, region: 'north'}");
            if (cell.route.is(INSERT, REPLACE)) {
                cell.setting("{region: 'north', n: 2}");
            } else {
                cell.adding(2);
            }
            List<BsonDocument> commands = commandsOf(cell::write);
            // The first two must read the key. Before an insert, the document is looked for once more without it.
            Stream<BsonDocument> knowing = cell.route.is(MODIFY, MIGRATE)
                    ? commands.stream().skip(1)
                    : commands.stream()
                            .filter(command -> !(cell.route.inserts()
                                    && command.getFirstKey().equals("find")));
            assertThat(knowing.flatMap(ShardKeyContractTest::targets))
                    .isNotEmpty()
                    .allSatisfy(target -> assertThat(target.toString()).containsPattern("region.{3,12}north"));
            cell.assertWritten("{_id: 1, region: 'north', n: 2}");
        });
    }

    /** Returns the parts of a command by which a router chooses the shard. */
    private static Stream<BsonValue> targets(BsonDocument command) {
        return switch (command.getFirstKey()) {
            case "find" -> Stream.of(command.get("filter"));
            case "aggregate" -> Stream.of(command.getArray("pipeline").get(0));
            case "findAndModify" -> Stream.of(command.get("query"));
            case "insert" -> command.getArray("documents").stream();
            case "update", "delete" ->
                command.getArray(command.getFirstKey() + "s").stream()
                        .map(each -> each.asDocument().get("q"));
            default -> Stream.empty();
        };
    }

    @TestFactory
    Stream<DynamicTest> aDocumentWhoseKeyHasChangedIsNotMissedInSilence() {
        return on(STOCKS)
                .except(route -> !route.is(SAVE, DELETE_VALUE), "only a loaded value can hold an outdated key")
                .holds(cell -> {
                    cell.given("{_id: 1, region: 'north', n: 1}")
                            .stored("{_id: 1, region: 'south', n: 1}")
                            .setting("{n: 2}");
                    Throwable refusal = catchThrowable(cell::write);
                    if (refusal == null) {
                        cell.assertWritten("{_id: 1, n: 2}");
                    } else {
                        assertThat(refusal).isInstanceOf(DocumentNotFoundException.class);
                        cell.assertUnchanged();
                    }
                });
    }
}
