package dev.urva.integration.index;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Filters.gt;
import static com.mongodb.client.model.Updates.inc;
import static dev.urva.mongo.Options.castOnly;
import static dev.urva.mongo.Options.enforceSchema;
import static dev.urva.mongo.Options.populate;
import static dev.urva.mongo.Options.runValidators;
import static dev.urva.mongo.Options.unordered;
import static dev.urva.mongo.Options.upsert;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.date;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.string;
import static dev.urva.test.ValidationAssertions.assertInvalid;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import com.mongodb.client.model.UpdateOneModel;
import dev.urva.document.Doc;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.mongo.Model;
import dev.urva.schema.Schema;
import dev.urva.test.NeedsRealServer;
import jakarta.validation.constraints.Min;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

@NeedsRealServer("the options of collections")
class SpecialCollectionsTest extends DatabaseTest {
    record Reading(Integer id, Instant at, @Min(0) Integer n) {}

    static class MutableReading {
        Integer id;
        Instant at;

        @Min(0)
        Integer n;
    }

    private static final Shape READING = Shape.of(
            Reading.class,
            MutableReading.class,
            () -> numbered().path("at", date()).path("n", int32().min(0)).withoutVersionKey());

    static Stream<Arguments> anOrderedBatchThatNeedsATransactionIsRefusedWithItsCause() {
        return Kind.times(
                Arguments.of("capped: true, size: 4096", "capped"),
                Arguments.of("timeseries: {timeField: 'at', metaField: 'n'}", "series"));
    }

    @ParameterizedTest
    @MethodSource
    void anOrderedBatchThatNeedsATransactionIsRefusedWithItsCause(Kind kind, String options, String cause) {
        odm.database().runCommand(json("{create: 'things', " + options + "}"));
        Model<Object> model = model(kind, READING);
        model.create(Map.of("_id", 1, "at", Instant.EPOCH, "n", 1), enforceSchema());
        UpdateOneModel<Object> item = new UpdateOneModel<>(eq(1), inc("n", 1));
        assertThatIllegalStateException()
                .isThrownBy(() -> model.bulkWrite(List.of(item, item), enforceSchema()))
                .withMessageContainingAll("`things`", cause, "unordered()");
        assertThat(stored()).extracting(document -> document.get("n")).containsExactly(1);
    }

    @ParameterizedTest
    @EnumSource
    void anUpdateOfATimeSeriesIsRefusedWithARemedyThatWorks(Kind kind) {
        odm.database().runCommand(json("{create: 'things', timeseries: {timeField: 'at', metaField: 'n'}}"));
        store("{_id: 1, at: {$date: 0}, n: 1}", "{_id: 2, at: {$date: 0}, n: 1}");
        Model<Object> model = model(kind, READING);

        assertThatIllegalStateException()
                .isThrownBy(() -> model.updateMany(empty(), inc("n", 1), enforceSchema()))
                .withMessageContainingAll("`things`", "time series", "castOnly() with runValidators()");
        model.updateMany(empty(), inc("n", 1), castOnly(), runValidators());

        assertThat(stored()).extracting(document -> document.get("n")).containsExactly(2, 2);
    }

    @ParameterizedTest
    @EnumSource
    void guardsWorkOnACappedCollection(Kind kind) {
        odm.database().runCommand(json("{create: 'things', capped: true, size: 4096}"));
        store("{_id: 1, n: 1}");
        Model<Object> model = model(kind, READING);
        model.updateOne(eq(1), inc("n", -1), enforceSchema());
        assertInvalid(() -> model.updateOne(eq(1), inc("n", -1), enforceSchema()))
                .onlyAt("n");
        assertStored("{_id: 1, n: 0}");
        model.updateMany(empty(), inc("n", 1), enforceSchema());
        model.findOneAndUpdate(gt("n", 0), inc("n", 1), enforceSchema());
        model.updateOne(eq(2), inc("n", 1), enforceSchema(), upsert());
        UpdateOneModel<Object> item = new UpdateOneModel<>(eq(1), inc("n", 1));
        model.bulkWrite(List.of(item, item), enforceSchema(), unordered());
        assertStored("{_id: 1, n: 4}", "{_id: 2, n: 1}");
    }

    @Test
    void populateFindsWhatTheTargetsCollationMatches() {
        odm.database().runCommand(json("{create: 'things', collation: {locale: 'en', strength: 2}}"));
        store("{_id: 'Ada'}");
        model(Schema.builder().path("_id", string()));
        Model<Doc> links = odm.model(
                "Link",
                Schema.builder().path("to", array(string().ref("Thing"))).build());
        links.create(Map.of("to", List.of("ADA", "Ada", "nobody", "ada")));
        Doc link = first(links, populate("to"));
        assertThat(Stream.of("to.0._id", "to.1._id", "to.2", "to.3._id").map(link::get))
                .containsExactly("Ada", "Ada", null, "Ada");
    }

    @Test
    void aTimeSeriesTakesNoValidator() {
        odm.database().runCommand(json("{create: 'things', timeseries: {timeField: 'at'}}"));
        assertThatIllegalStateException()
                .isThrownBy(model(Kind.DOC, READING)::syncValidator)
                .withMessageContaining("time series");
    }
}
