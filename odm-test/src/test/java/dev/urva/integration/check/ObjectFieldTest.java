package dev.urva.integration.check;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Updates.push;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.test.ValidationAssertions.assertInvalid;
import static org.assertj.core.api.Assertions.assertThat;

import dev.urva.integration.support.DatabaseTest;
import dev.urva.mongo.Model;
import jakarta.validation.Valid;
import jakarta.validation.constraints.Min;
import java.util.List;
import java.util.Map;
import org.bson.Document;
import org.junit.jupiter.api.Test;

/** An update cannot put an object into an {@code Object} field past its constraints. */
class ObjectFieldTest extends DatabaseTest {
    public record Unmapped(@Min(0) int n) {}

    public record Mapped(@Min(0) int n) {}

    public record Plain(int n) {}

    record Inner(Object any) {}

    record Box(int id, @Valid Object x, List<Object> all, List<Inner> inners, Mapped own) {}

    @Test
    void anObjectWithConstraintsIsRefused() {
        Model<Box> boxes = model(Box.class);
        boxes.insert(new Box(1, "a", List.of(), List.of(), new Mapped(0)));
        for (Object value : List.of(new Unmapped(-1), new Mapped(-1))) {
            assertInvalid(() -> boxes.updateOne(empty(), set("x", value))).onlyAt("x");
            assertInvalid(() -> boxes.updateOne(empty(), set("x", Map.of("k", List.of(value)))))
                    .onlyAt("x.k");
            assertInvalid(() -> boxes.updateOne(empty(), push("all", value))).onlyAt("all");
            assertInvalid(() -> boxes.updateOne(empty(), push("inners", new Document("any", value))))
                    .onlyAt("inners.any");
            assertThat(boxes.count(eq("x", value))).isZero();
        }
        boxes.updateOne(empty(), set("x", new Plain(-1)));
        boxes.updateOne(empty(), set("own", new Unmapped(1)));
        boxes.updateOne(empty(), set("own", new Mapped(2)));
        assertThat(boxes.findOne(empty())).contains(new Box(1, Map.of("n", -1), List.of(), List.of(), new Mapped(2)));
    }
}
