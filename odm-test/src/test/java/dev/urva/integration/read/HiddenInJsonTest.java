package dev.urva.integration.read;

import static dev.urva.mongo.Options.populate;
import static dev.urva.mongo.Options.select;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.map;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.urva.annotation.OmitFromJson;
import dev.urva.document.Doc;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.mongo.Model;
import dev.urva.schema.Schema;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** JSON never shows a hidden or omitted path. */
class HiddenInJsonTest extends DatabaseTest {
    @Test
    void aHiddenPathIsLeftOutAtAnyDepthEvenIfItWasSelected() {
        Schema login = embedded().path("token", string().select(false)).build();
        Model<Doc> users = model(numbered()
                .path("hash", string().select(false))
                .path("codes", array(string().select(false)))
                .path("logins", array(subdocument(login)))
                .path("byHost", map(subdocument(login))));
        Map<String, String> token = Map.of("token", "secret");
        Doc created = users.create(Map.of(
                "_id",
                1,
                "hash",
                "secret",
                "codes",
                List.of("secret"),
                "logins",
                List.of(token),
                "byHost",
                Map.of("a", token)));
        Doc selected = first(users, select("hash"));
        assertThat(selected.getString("hash")).isEqualTo("secret");
        assertThat(List.of(created.toJson(), users.toJson(users.save(created)), selected.toJson()))
                .allSatisfy(json -> assertThat(json).contains("logins").doesNotContain("secret"));
    }

    record Owner(Integer id, String name, @OmitFromJson String token) {}

    @Test
    void anObjectThatADocumentIsPopulatedWithKeepsItsOmissions() {
        odm.model(Owner.class).save(new Owner(1, "Ada", "secret"));
        Model<Doc> cars =
                model(numbered().path("owner", int32().ref("Owner")).path("drivers", array(int32().ref("Owner"))));
        cars.create(Map.of("_id", 1, "owner", 1, "drivers", List.of(1)));
        for (String path : List.of("owner", "drivers")) {
            Doc car = first(cars, populate(path));
            assertThat(cars.toJson(car)).contains("\"name\": \"Ada\"").doesNotContain("secret");
            assertThatIllegalStateException().isThrownBy(car::toJson).withMessageContaining("model.toJson");
        }
    }
}
