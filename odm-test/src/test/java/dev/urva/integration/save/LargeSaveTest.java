package dev.urva.integration.save;

import static com.mongodb.client.model.Filters.eq;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.client.model.Updates;
import dev.urva.error.LimitExceededException;
import dev.urva.error.VersionConflictException;
import dev.urva.integration.support.FaultyServerTest;
import dev.urva.mongo.Odm;
import dev.urva.test.OwnServer;
import java.util.stream.Stream;
import org.bson.Document;
import org.bson.types.ObjectId;
import org.junit.jupiter.api.Test;

/** A change that does not fit in one command beside the state that it depends on. */
class LargeSaveTest extends FaultyServerTest {
    private static ObjectId storeLarge(Accounts accounts) {
        String large = "x".repeat(3 << 20);
        Document document = new Document(
                "roles", Stream.of("a", "b", "c", "d").map(role -> role + large).toList());
        accounts.plain.insertOne(document);
        return document.getObjectId("_id");
    }

    private static Object withoutFirstRole(Object value) {
        return Accounts.edited(
                value, doc -> doc.getList("roles", String.class).remove(0), object -> object.roles.remove(0));
    }

    @Test
    void itIsGuardedByATransaction() {
        admin("{setParameter: 1, wiredTigerEngineRuntimeConfig: 'cache_size=1G'}");
        Accounts accounts = new Accounts(odm, Accounts.Kind.DOC);
        ObjectId id = storeLarge(accounts);
        Object stale = withoutFirstRole(accounts.load(id));
        accounts.plain.updateOne(eq(id), Updates.push("roles", "e"));
        assertThatThrownBy(() -> accounts.model.save(stale)).isInstanceOf(VersionConflictException.class);
        accounts.model.modify(id, LargeSaveTest::withoutFirstRole);
        assertThat(RandomEdit.strings(accounts.stored(id), "roles"))
                .extracting(role -> role.charAt(0))
                .containsExactly('b', 'c', 'd', 'e');
    }

    @Test
    void withoutTransactionsItIsRefused() {
        try (OwnServer standalone = OwnServer.standalone();
                Odm alone = Odm.connect(standalone.uri())) {
            Accounts accounts = new Accounts(alone, Accounts.Kind.RECORD);
            ObjectId id = storeLarge(accounts);
            assertThatThrownBy(() -> accounts.model.save(withoutFirstRole(accounts.load(id))))
                    .isInstanceOf(LimitExceededException.class)
                    .hasMessageContaining("replica set");
            assertThat(RandomEdit.strings(accounts.stored(id), "roles").size()).isEqualTo(4);
        }
    }
}
