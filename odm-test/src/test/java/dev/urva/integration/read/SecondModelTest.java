package dev.urva.integration.read;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static dev.urva.mongo.Options.populate;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.string;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.urva.annotation.Unique;
import dev.urva.document.Ref;
import dev.urva.hook.Event;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.mongo.Model;
import dev.urva.test.NeedsRealServer;
import org.bson.Document;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A later model of a class or name takes nothing over, and no populate passes by hooks in silence. */
class SecondModelTest extends DatabaseTest {
    record User(Integer id, String name) {}

    static class MutableUser {
        Integer id;
        String name;
    }

    record Post(Integer id, Ref<User> by) {}

    static class MutablePost {
        Integer id;
        Ref<MutableUser> by;
    }

    private static final Shape USERS =
            Shape.of(User.class, MutableUser.class, () -> numbered().path("name", string()));
    private static final Shape HIDING = USERS.pre(Event.FIND, query -> query.where(eq("name", "nobody")));
    private static final Shape POSTS =
            Shape.of(Post.class, MutablePost.class, () -> numbered().path("by", int32().ref("User")));

    private String populated(Kind kind) {
        odm.database().getCollection("users").drop();
        odm.database().getCollection("users").insertOne(Document.parse("{_id: 1, name: 'Ada'}"));
        things.drop();
        store("{_id: 1, by: 1}");
        Model<Object> posts = model(kind, POSTS);
        return posts.toJson(first(posts, populate("by")));
    }

    @ParameterizedTest
    @EnumSource
    void theFirstStays(Kind kind) {
        Model<Object> first = HIDING.model(odm, kind, "User");
        USERS.model(odm, kind, "User");
        assertThat(populated(kind)).doesNotContain("Ada");
        if (kind == Kind.RECORD) {
            assertThat((Object) odm.model(User.class)).isSameAs(first);
        }
    }

    @Test
    void aModelThatOnlyAReferenceHasMadeGivesWay() {
        assertThat(populated(Kind.RECORD)).contains("Ada");
        HIDING.model(odm, Kind.RECORD, "User");
        assertThat(populated(Kind.RECORD)).doesNotContain("Ada");
    }

    @Test
    void aPopulateIsRefusedThatWouldPassByTheHooksOfALaterModel() {
        Model<User> plain = odm.model(User.class);
        USERS.pre(Event.SAVE, user -> user).model(odm, Kind.RECORD, "User");
        assertThat(populated(Kind.RECORD)).contains("Ada");
        HIDING.model(odm, Kind.RECORD, "User");
        assertThat(odm.model(User.class)).isSameAs(plain);
        assertThatIllegalStateException()
                .isThrownBy(() -> populated(Kind.RECORD))
                .withMessageContaining("before the first call of odm.model(User.class)");
    }

    record Tag(Integer id, @Unique String name) {}

    @Test
    @NeedsRealServer("transactions")
    void aTransactionPreparesTheIndexesOfEveryModel() {
        odm.model(Tag.class);
        Model<Tag> second = model(Tag.class);
        odm.transaction(() -> {});
        assertThat(things.listIndexes()).hasSize(2);
        assertThat(second.count(empty())).isZero();
    }
}
