package dev.urva.internal.mapping;

import static org.assertj.core.api.Assertions.assertThat;

import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.Plan;
import dev.urva.schema.ClassSchema;
import dev.urva.schema.Conventions;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class AuditingTest {
    sealed interface Pet {}

    record Cat(int id, Instant made) implements Pet {}

    record Dog(int id, Instant made) implements Pet {}

    private static final class Audited implements Dialect, Conventions {
        @Override
        public Auditing auditingOf(List<Property> fields) {
            return new Auditing("made", null, null, null, () -> null, true, false);
        }
    }

    /** An update through the base model goes by the base's plan. */
    @Test
    void theBaseOfAHierarchyIsStampedAsItsSubtypesAre() {
        Plan base = ((Plan.Source) ClassSchema.builder(Pet.class)
                        .conventions(new Audited())
                        .build()
                        .schema())
                .plan();
        assertThat(Nodes.plansOf(base.root()).map(plan -> plan.spec)).hasSize(3).allSatisfy(spec -> {
            assertThat(spec.createdAt).isEqualTo("made");
            assertThat(spec.creationMayChange).isTrue();
            assertThat(spec.stampsChangeOnInsert).isFalse();
        });
    }
}
