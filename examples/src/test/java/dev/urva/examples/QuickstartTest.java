package dev.urva.examples;

import static org.assertj.core.api.Assertions.assertThat;

import dev.urva.mongo.Odm;
import dev.urva.test.UrvaExtension;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(UrvaExtension.class)
class QuickstartTest {
    @Test
    void showsEachOutcome(Odm odm) {
        List<String> lines = new ArrayList<>();
        Quickstart.tour(odm, lines::add);
        assertThat(lines)
                .extracting(line -> line.substring(0, line.indexOf(':')))
                .containsExactly(
                        "hook", "saved", "refused save", "cast error", "refused update", "hook", "duplicate key");
        assertThat(lines.get(2)).endsWith("eggs: Too few eggs, bacon: Why no bacon?");
        assertThat(lines.get(4)).contains("eggs", "13", "in `breakfasts`");
    }
}
