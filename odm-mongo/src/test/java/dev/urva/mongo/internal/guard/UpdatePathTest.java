package dev.urva.mongo.internal.guard;

import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.map;
import static dev.urva.schema.Types.mixed;
import static dev.urva.schema.Types.subdocument;
import static org.assertj.core.api.Assertions.assertThat;

import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.schema.Schema;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UpdatePathTest {
    private static final Plan PLAN = Plans.of(Schema.builder()
            .path("n", int32())
            .path(
                    "lines",
                    array(subdocument(Schema.builder().path("qty", int32()).build())))
            .path("grid", array(array(int32())))
            .path("counts", map(int32()))
            .path("any", mixed()));

    @ParameterizedTest
    @CsvSource({
        "n, FIELD",
        "lines.0.qty, FIELD INDEX FIELD",
        "lines.$.qty, FIELD POSITIONAL FIELD",
        "lines.$[line], FIELD POSITIONAL",
        "counts.0, FIELD FIELD",
        "any.a, FIELD FIELD",
        "any.0, FIELD AMBIGUOUS",
        "grid.0.1, FIELD AMBIGUOUS INDEX",
        "lines.qty, FIELD UNFIT",
        "n.a, FIELD UNFIT"
    })
    void theSchemaTellsHowEachStepIsTaken(String path, String steps) {
        assertThat(UpdatePath.of(PLAN, path).stops().stream()
                        .skip(1)
                        .map(stop -> stop.step().name()))
                .containsExactly(steps.split(" "));
    }

    @Test
    void itKnowsWhatHoldsItsEnd() {
        UpdatePath path = UpdatePath.of(PLAN, "lines.$.qty");
        assertThat(path.holder().path()).isEqualTo("lines.$");
        assertThat(path.end().nodes()).singleElement().isInstanceOf(ScalarNode.class);
        assertThat(path.takesAfter(1, UpdatePath.Step.POSITIONAL)).isTrue();
        assertThat(path.takesAfter(2, UpdatePath.Step.POSITIONAL)).isFalse();
        assertThat(UpdatePath.of(PLAN, "unknown").end().nodes()).isEmpty();
    }

    @Test
    void aNumberIsAFieldOfAMapButAnElementOfAnArray() {
        assertThat(UpdatePath.of(PLAN, "counts.2").expression().asString().getValue())
                .isEqualTo("$counts.2");
        assertThat(UpdatePath.of(PLAN, "lines.2")
                        .expression()
                        .asDocument()
                        .getArray("$arrayElemAt")
                        .get(1)
                        .asInt32()
                        .getValue())
                .isEqualTo(2);
    }
}
