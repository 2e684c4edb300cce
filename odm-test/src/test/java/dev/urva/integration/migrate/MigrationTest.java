package dev.urva.integration.migrate;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Updates.combine;
import static com.mongodb.client.model.Updates.inc;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.mongo.Options.dryRun;
import static dev.urva.mongo.Options.onFailure;
import static dev.urva.mongo.Options.onProgress;
import static dev.urva.mongo.Options.stopWhen;
import static dev.urva.mongo.Options.writeConcern;
import static dev.urva.schema.Types.mixed;
import static dev.urva.schema.Types.string;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.WriteConcern;
import dev.urva.annotation.FormerNames;
import dev.urva.annotation.Unique;
import dev.urva.annotation.Version;
import dev.urva.error.VersionConflictException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Deployment;
import dev.urva.integration.support.Items;
import dev.urva.integration.support.Kind;
import dev.urva.mongo.InvalidDocument;
import dev.urva.mongo.MigrationReport;
import dev.urva.mongo.Model;
import dev.urva.schema.Schema;
import dev.urva.test.NeedsRealServer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.bson.BsonDocument;
import org.bson.Document;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code migrate} rewrites what it can mend, and reports the rest. */
@Tag(Deployment.MATRIX)
class MigrationTest extends DatabaseTest {
    private static Map<Object, Set<String>> pathsById(List<InvalidDocument> failures) {
        return failures.stream()
                .collect(Collectors.toMap(
                        InvalidDocument::id, failure -> failure.errors().keySet()));
    }

    @ParameterizedTest
    @EnumSource
    void itWritesTodaysFormAndLeavesWhatItCannotMend(Kind kind) {
        String[] unmendable = {
            "{_id: 3, qty: -1}",
            "{_id: 4, pieces: [{n: 'many'}]}",
            "{_id: 5, qty: 1, stock: 2}",
            "{_id: 6, title: 6}",
            "{_id: 7, moves: true}"
        };
        store(
                "{_id: 1, qty: '5', state: 'DONE', pieces: [{code: 'x', note: {$ref: 'a', $id: 1, more: 2}}], size: 42, extra: 1, gone: 1}",
                "{_id: 2, name: 'b'}");
        store(unmendable);
        List<Document> before = stored();
        Model<Object> items = model(kind, Items.SHAPE);
        UnaryOperator<Document> edit = old -> {
            old.remove("gone");
            return old.getString("title") == null && old.containsKey("moves") ? old.append("_id", 8) : old;
        };

        MigrationReport dry = items.migrate(edit, dryRun());
        assertThat(stored()).isEqualTo(before);
        MigrationReport report = items.migrate(edit);
        assertThat(report).hasToString("7 examined, 1 migrated, 5 failed").hasToString(dry.toString());
        assertThat(pathsById(report.failures()))
                .isEqualTo(Map.of(
                        3,
                        Set.of("stock"),
                        4,
                        Set.of("parts.0.qty"),
                        5,
                        Set.of("qty"),
                        6,
                        Set.of(""),
                        7,
                        Set.of("_id")));
        assertThat(report.failures().get(3).errors().get("").reason()).isInstanceOf(ClassCastException.class);
        assertThat(things.withDocumentClass(BsonDocument.class)
                        .find(eq("_id", 1))
                        .first())
                .isEqualTo(
                        json(
                                "{_id: 1, stock: 5, state: 'CLOSED', parts: [{sku: 'x', note: {$ref: 'a', $id: 1, more: 2}}], size: {$numberLong: '42'}, extra: 1, name: 'none'}"));
        assertThat(stored().subList(1, 7)).isEqualTo(before.subList(1, 7));
        assertThat(items.migrate(edit).migratedCount()).isZero();
        assertThat(items.migrate(old -> old.append("$x", 1))).hasToString("7 examined, 0 migrated, 7 failed");
    }

    @ParameterizedTest
    @EnumSource
    void itCanBeStoppedAndRunAgain(Kind kind) {
        things.insertMany(IntStream.range(0, 2500)
                .mapToObj(i -> new Document("_id", i).append("qty", i % 2 == 0 ? i : -i))
                .toList());
        Model<Object> items = model(kind, Items.SHAPE);
        assertThat(items.migrate(stopWhen(progress -> true)))
                .hasToString("1000 examined, 500 migrated, 500 failed, so far");

        List<Long> progress = new ArrayList<>();
        List<InvalidDocument> all = new ArrayList<>();
        MigrationReport rest =
                items.migrate(onProgress(each -> progress.add(each.examinedCount())), onFailure(all::add));
        assertThat(rest).hasToString("2500 examined, 750 migrated, 1250 failed");
        assertThat(progress).containsExactly(1000L, 2000L, 2500L);
        assertThat(List.of(all.size(), rest.failures().size())).containsExactly(1250, 1000);
    }

    @ParameterizedTest
    @EnumSource
    void aDocumentThatChangesMeanwhileIsReadAgain(Kind kind) {
        store("{_id: 1, qty: 1}", "{_id: 2, qty: 2}", "{_id: 3, qty: 3}");
        AtomicBoolean once = new AtomicBoolean();
        MigrationReport report = model(kind, Items.SHAPE).migrate(old -> {
            if (!once.getAndSet(true)) {
                things.updateOne(eq("_id", 1), combine(inc("qty", 10), set("extra", 1)));
                things.deleteOne(eq("_id", 3));
            }
            return old;
        });
        assertStored("{_id: 1, stock: 11, extra: 1, name: 'none'}", "{_id: 2, stock: 2, name: 'none'}");
        assertThat(report).hasToString("3 examined, 2 migrated, 0 failed");
    }

    @ParameterizedTest
    @ValueSource(strings = {"1", "'a'"})
    @NeedsRealServer("collations")
    void aChangeOfLetterCaseIsAChangeUnderAnyCollation(String id) {
        createThingsIgnoringCase(asAdministrator());
        store("{_id: " + id + ", old: 'x'}", "{_id: 2, old: 'x'}");
        AtomicBoolean once = new AtomicBoolean();
        model(Schema.builder().path("_id", mixed()).path("text", string().formerNames("old")))
                .migrate(old -> {
                    if (!once.getAndSet(true)) {
                        things.updateMany(empty(), set("old", "X"));
                    }
                    return old;
                });
        assertThat(stored()).extracting(each -> each.get("text")).containsExactly("X", "X");
    }

    record Member(
            int id,
            @Unique(sparse = true) @FormerNames("mail") String email,
            @Version Long version) {}

    @Test
    void aDuplicateIsReportedAndTheOthersAreWritten() {
        store("{_id: 1, mail: 'a'}", "{_id: 2, mail: 'a'}", "{_id: 3, mail: 'b'}");
        Model<Member> members = model(Member.class);
        members.init();
        MigrationReport report = members.migrate();
        assertThat(report).hasToString("3 examined, 2 migrated, 1 failed");
        assertThat(pathsById(report.failures())).isEqualTo(Map.of(2, Set.of("email")));
        assertStored("{_id: 1, email: 'a'}", "{_id: 2, mail: 'a'}", "{_id: 3, email: 'b'}");
    }

    @Test
    void onlyTheFunctionsChangesMakeALoadedObjectStale() {
        store("{_id: 1, mail: 'a', version: 0}");
        Model<Member> members = model(Member.class);
        Member loaded = first(members);
        members.migrate();
        Member saved = members.save(new Member(1, "b", loaded.version()));
        members.migrate(old -> old.append("email", "c"));
        assertThatThrownBy(() -> members.save(saved)).isInstanceOf(VersionConflictException.class);
    }

    @Test
    @NeedsRealServer("large documents")
    void aDocumentOfMoreThanHalfTheLimitIsMigrated() {
        things.insertOne(new Document("_id", 1).append("qty", 1).append("extra", "x".repeat(9 << 20)));
        assertThat(model(Items.Item.class).migrate()).hasToString("1 examined, 1 migrated, 0 failed");
        assertThat(stored().get(0)).containsOnlyKeys("_id", "stock", "extra", "name");
    }

    @Test
    @NeedsRealServer("transactions")
    void itNeedsAnswersAndNoTransaction() {
        Model<Items.Item> items = model(Items.Item.class);
        assertThatIllegalStateException()
                .isThrownBy(() -> odm.transaction(() -> items.migrate()))
                .withMessageContaining("transaction");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> items.migrate(writeConcern(WriteConcern.UNACKNOWLEDGED)))
                .withMessageContaining("w=1");
    }
}
