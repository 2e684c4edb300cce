package dev.urva.mongo.internal.guard;

import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.mixed;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static org.assertj.core.api.Assertions.assertThat;

import dev.urva.internal.plan.Plan;
import dev.urva.schema.Schema;
import java.util.List;
import org.bson.BsonDocument;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class OverwriteTest {
    private static final Schema PART = Schema.builder()
            .withoutId()
            .path("sku", string().immutable())
            .path("qty", int32())
            .build();
    private static final Plan PLAN = Plans.of(Schema.builder()
            .path("n", int32())
            .path("main", subdocument(PART))
            .path("spare", mixed())
            .path("parts", array(subdocument(PART))));
    private static final BsonDocument STORED =
            BsonDocument.parse("{main: {sku: 'a', qty: 1}, spare: {sku: 'b'}, parts: [{sku: 'a'}, {sku: 'b'}]}");

    private static List<Overwrite> of(String update) {
        return Overwrite.of(PLAN, BsonDocument.parse(update));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{$set: {n: 1}}",
                "{$set: {'main.qty': 2}}",
                "{$push: {parts: {sku: 'c'}}}",
                "{$unset: {parts: ''}}",
                "{$unset: {'parts.0': ''}}"
            })
    void someUpdatesPutNoImmutableValueAtStake(String update) {
        assertThat(of(update)).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "{$set: {main: {sku: 'a', qty: 9}}} | {main: {sku: 'a', qty: 9}}",
                "{$set: {'parts.1': {sku: 'b', qty: 9}}} | {parts: [{sku: 'a'}, {sku: 'b', qty: 9}]}",
                "{$set: {'parts.$': {sku: 'b'}}} | {parts: [{sku: 'a'}, {sku: 'b'}]}"
            })
    void anOutcomeThatKeepsTheValuePasses(String update, String outcome) {
        assertThat(of(update))
                .singleElement()
                .satisfies(overwrite -> assertThat(overwrite.changed(STORED, BsonDocument.parse(outcome)))
                        .isNull());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "{$set: {main: {sku: 'b'}}} | {main: {sku: 'b'}} | main.sku",
                "{$set: {main: {qty: 1}}} | {main: {qty: 1}} | main.sku",
                "{$unset: {main: ''}} | {} | main.sku",
                "{$rename: {spare: 'main'}} | {main: {sku: 'b'}} | main.sku",
                "{$set: {'parts.1': {sku: 'a'}}} | {parts: [{sku: 'a'}, {sku: 'a'}]} | parts.1.sku",
                "{$set: {'parts.$[]': {sku: 'a'}}} | {parts: [{sku: 'a'}, {sku: 'a'}]} | parts.1.sku",
                "{$set: {'parts.$': {sku: 'c'}}} | {parts: [{sku: 'c'}, {sku: 'b'}]} | parts.0.sku"
            })
    void oneThatChangesItNamesThePath(String update, String outcome, String path) {
        Overwrite overwrite = of(update).get(0);
        assertThat(overwrite.changed(STORED, BsonDocument.parse(outcome))).isEqualTo(path);
    }

    @Test
    void aPipelineIsJudgedByItsOutcome() {
        Overwrite pipeline = new Overwrite(PLAN, "");
        BsonDocument after = STORED.clone();
        after.getDocument("main").remove("qty");
        assertThat(pipeline.changed(STORED, after)).isNull();
        after.getDocument("main").remove("sku");
        assertThat(pipeline.changed(STORED, after)).isEqualTo("main.sku");
    }
}
