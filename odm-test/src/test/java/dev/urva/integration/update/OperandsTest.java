package dev.urva.integration.update;

import static com.mongodb.client.model.Filters.empty;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.date;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.string;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.urva.error.ValidationException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.mongo.Model;
import dev.urva.test.NeedsRealServer;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The operands of operators are cast, as values are. */
@NeedsRealServer("bit and geospatial operators")
class OperandsTest extends DatabaseTest {
    record Reading(Integer id, Integer n, Instant d, String s, List<Integer> a) {}

    static class MutableReading {
        Integer id;
        Integer n;
        Instant d;
        String s;
        List<Integer> a;
    }

    private static final Shape READING = Shape.of(
            Reading.class,
            MutableReading.class,
            () -> numbered()
                    .withoutVersionKey()
                    .path("n", int32())
                    .path("d", date())
                    .path("s", string())
                    .path("a", array(int32())));

    /** Each with what Mongoose 9.13.6 makes of it. */
    static Stream<Arguments> asInMongoose() {
        return Kind.times(
                Arguments.of(
                        "{$expr: {$gt: ['$d', '2020-01-01']}}",
                        "{$expr: {$gt: ['$d', {$date: '2020-01-01T00:00:00Z'}]}}"),
                Arguments.of("{$expr: {$eq: ['$s', 5]}}", "{$expr: {$eq: ['$s', '5']}}"),
                Arguments.of("{$expr: {$in: ['5', '$a']}}", "{$expr: {$in: [5, '$a']}}"),
                Arguments.of("{$expr: {$eq: [{$year: '$d'}, '2020']}}", "{$expr: {$eq: [{$year: '$d'}, 2020]}}"),
                Arguments.of(
                        "{$expr: {$cond: {if: {$eq: ['$n', '1']}, then: true, else: false}}}",
                        "{$expr: {$cond: {if: {$eq: ['$n', 1]}, then: true, else: false}}}"),
                Arguments.of("{$expr: {$lt: ['$n', 1.5]}}", "{$expr: {$lt: ['$n', 1.5]}}"),
                Arguments.of("{$expr: {$eq: ['$n', null]}}", "{$expr: {$eq: ['$n', null]}}"),
                Arguments.of("{_id: {$exists: 'false'}}", "{_id: {$exists: false}}"),
                Arguments.of("{a: {$size: '2'}}", "{a: {$size: 2}}"),
                Arguments.of("{n: {$mod: ['2', '0']}}", "{n: {$mod: [2, 0]}}"),
                Arguments.of("{n: {$bitsAllSet: '3'}}", "{n: {$bitsAllSet: 3}}"),
                Arguments.of("{n: {$bitsAnyClear: ['1', '2']}}", "{n: {$bitsAnyClear: [1, 2]}}"),
                Arguments.of(
                        "{a: {$geoWithin: {$centerSphere: [['0', '0'], '1']}}}",
                        "{a: {$geoWithin: {$centerSphere: [[0, 0], 1]}}}"),
                Arguments.of(
                        "{a: {$geoIntersects: {$geometry: {type: 'Point', coordinates: ['1', '2']}}}}",
                        "{a: {$geoIntersects: {$geometry: {type: 'Point', coordinates: [1, 2]}}}}"));
    }

    static Stream<Arguments> beyondMongoose() {
        return Kind.times(
                Arguments.of(
                        "{$expr: {$gt: ['2020-01-01', '$d']}}",
                        "{$expr: {$gt: [{$date: '2020-01-01T00:00:00Z'}, '$d']}}"),
                Arguments.of(
                        "{$expr: {$not: [{$in: ['$n', ['1', {$literal: '2'}]]}]}}",
                        "{$expr: {$not: [{$in: ['$n', [1, 2]]}]}}"),
                Arguments.of("{$expr: {$eq: [{$size: '$a'}, '2']}}", "{$expr: {$eq: [{$size: '$a'}, 2]}}"),
                Arguments.of("{$expr: {$eq: ['$s', {$literal: '$n'}]}}", "{$expr: {$eq: ['$s', {$literal: '$n'}]}}"),
                Arguments.of("{$expr: {$eq: ['$s', '$n']}}", "{$expr: {$eq: ['$s', '$n']}}"),
                Arguments.of("{_id: {$not: {$exists: 'false'}}}", "{_id: {$not: {$exists: false}}}"));
    }

    @ParameterizedTest
    @MethodSource({"asInMongoose", "beyondMongoose"})
    void inAFilter(Kind kind, String given, String cast) {
        Model<Object> readings = model(kind, READING);
        assertThat(commandsOf(() -> readings.findOne(json(given))).get(0).get("filter"))
                .isEqualTo(json(cast));
    }

    @ParameterizedTest
    @EnumSource
    void aDeleteComparesDatesOrRefuses(Kind kind) {
        store("{_id: 1, d: {$date: '2019-01-01T00:00:00Z'}}", "{_id: 2, d: {$date: '2021-01-01T00:00:00Z'}}");
        Model<Object> readings = model(kind, READING);
        for (String unfit :
                List.of("{$expr: {$gt: ['$d', 'soon']}}", "{n: {$exists: 'perhaps'}}", "{a: {$size: 'two'}}")) {
            assertThatThrownBy(() -> readings.deleteMany(json(unfit))).isInstanceOf(ValidationException.class);
        }
        readings.deleteMany(json("{$expr: {$gt: ['$d', '2020-01-01']}}"));
        assertStored("{_id: 1, d: {$date: '2019-01-01T00:00:00Z'}}");
    }

    @ParameterizedTest
    @EnumSource
    void inAnUpdate(Kind kind) {
        store("{_id: 1, n: 6, a: [2, 3]}");
        model(kind, READING)
                .updateOne(
                        empty(),
                        json("{$push: {a: {$each: ['1'], $position: '0', $slice: '2'}}, $bit: {n: {and: '3'}}}"));
        assertStored("{_id: 1, n: 2, a: [1, 2]}");
    }
}
