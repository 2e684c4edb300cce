package dev.urva.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.urva.test.NeedsRealServer;
import dev.urva.test.TestDatabase;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** One short iteration of everything. The contenders' results are compared; their times are not. */
class SmokeTest {
    private final List<String> lines = new ArrayList<>();

    @Test
    void inProcess() throws Exception {
        InProcess.run("Benchmark", true, lines::add);
        new Growth(Duration.ofMillis(1)).run(lines::add);
        FaultRace.run(1, lines::add);
        CustomRulesRace.run(1, lines::add);
        assertThat(lines).hasSize(30);
    }

    @Test
    @NeedsRealServer("pipeline updates")
    void endToEnd(TestDatabase test) throws Exception {
        new EndToEnd(test.client(), test.database()).run(1, lines::add);
        new EndToEnd(test.client(), test.database()).runChecks(1, lines::add);
        test.database().drop();
        lines.add(Streaming.run(test.serverUri(), test.database(), 2000));
        lines.add(MigrationRace.run(test.serverUri(), test.database(), 2000, 1));
        RepositoryRace.run(test.serverUri(), test.database(), 2, 1, lines::add);
        assertThat(lines).hasSize(31);
    }
}
