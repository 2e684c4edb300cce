package dev.urva.integration.update;

import static com.mongodb.client.model.Updates.set;
import static dev.urva.mongo.Fields.asStored;
import static dev.urva.mongo.Options.upsert;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.urva.error.StrictModeException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Stocks;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.schema.Strict;
import java.util.List;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** An upsert stores what its filter fixes, so the strict mode holds for that too. */
class UpsertFilterTest extends DatabaseTest {
    private static Model<Object> stocks(Odm odm, Kind kind, Strict mode) {
        return Stocks.SHAPE.options(options -> options.strict(mode)).model(odm, kind, "Thing");
    }

    static Stream<Arguments> storing() {
        return Kind.times("{zz: 1}", "{$and: [{region: 'eu'}, {zz: {$in: [1]}}]}");
    }

    @ParameterizedTest
    @MethodSource("storing")
    void anUnknownPathThatWouldBeStoredIsRefused(Kind kind, String filter) {
        for (Strict mode : List.of(Strict.DROP, Strict.THROW)) {
            Model<Object> stocks = stocks(odm, kind, mode);
            assertThatThrownBy(() -> stocks.updateOne(json(filter), set("n", 1), upsert()))
                    .isInstanceOf(StrictModeException.class)
                    .hasMessageContaining("`zz`");
            assertThatThrownBy(() -> stocks.findOneAndUpdate(json(filter), List.of(json("{$set: {n: 1}}")), upsert()))
                    .isInstanceOf(StrictModeException.class);
            assertThat(stocks.updateOne(asStored(json(filter)), set("n", 1)).getMatchedCount())
                    .isZero();
        }
        assertStored();
    }

    @ParameterizedTest
    @EnumSource
    void anyOtherIsRefusedUnlessItIsAsStored(Kind kind) {
        BsonDocument filter = json("{_id: 1, zz: {$exists: false}}");
        assertThatThrownBy(() -> stocks(odm, kind, Strict.DROP).updateOne(filter, set("n", 1), upsert()))
                .isInstanceOf(StrictModeException.class);
        stocks(odm, kind, Strict.DROP).updateOne(asStored(filter), set("n", 1), upsert());
        assertStored("{_id: 1, n: 1, __v: 1}");
    }

    @Test
    void aSchemaThatKeepsUnknownPathsStoresIt() {
        stocks(odm, Kind.DOC, Strict.KEEP).updateOne(json("{_id: 1, zz: 1}"), set("n", 1), upsert());
        assertStored("{_id: 1, zz: 1, n: 1, __v: 1}");
    }
}
