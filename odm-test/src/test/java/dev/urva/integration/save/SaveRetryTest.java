package dev.urva.integration.save;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.mongodb.MongoException;
import com.mongodb.MongoWriteConcernException;
import com.mongodb.WriteConcern;
import com.mongodb.client.ClientSession;
import com.mongodb.client.MongoClient;
import com.mongodb.client.model.Updates;
import dev.urva.error.UniqueViolationException;
import dev.urva.error.VersionConflictException;
import dev.urva.hook.Event;
import dev.urva.integration.support.FaultyServerTest;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.mongo.Options;
import dev.urva.schema.ClassSchema;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.bson.Document;
import org.bson.types.ObjectId;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Trying a save again never applies a change twice, undoes a later write, or reports a success that did not happen. */
@Timeout(90)
class SaveRetryTest extends FaultyServerTest {
    private static List<String> rolesOf(Accounts accounts, ObjectId id) {
        return RandomEdit.strings(accounts.stored(id), "roles");
    }

    @ParameterizedTest
    @EnumSource(
            mode = EnumSource.Mode.MATCH_ANY,
            names = {".*DOC", "VERSIONED.*"})
    void aRoleThatWasRevokedAfterTheCallersTransactionStaysRevoked(Accounts.Kind kind) {
        Accounts accounts = new Accounts(odm, kind);
        ObjectId id = accounts.store("{roles: []}");
        Object pushed = Accounts.withRole(accounts.load(id), "admin");
        Object saved;
        try (ClientSession session = client.startSession()) {
            saved = session.withTransaction(
                    () -> accounts.model.withSession(session).save(pushed));
        }
        assertThat(rolesOf(accounts, id)).containsExactly("admin");
        accounts.model.updateOne(eq(id), Updates.pull("roles", "admin"));
        assertThatThrownBy(() -> accounts.model.save(Accounts.titled(saved, "t")))
                .isInstanceOf(VersionConflictException.class)
                .hasMessageContaining("load it again");
        assertThat(rolesOf(accounts, id)).isEmpty();
    }

    @ParameterizedTest
    @EnumSource
    void aValueGoesOnAfterTheCallersTransactionHasCommitted(Accounts.Kind kind) {
        Accounts accounts = new Accounts(odm, kind);
        ObjectId id = accounts.store("{roles: []}");
        Object pushed = Accounts.withRole(accounts.load(id), "a");
        Object saved;
        try (ClientSession session = client.startSession()) {
            Model<Object> bound = accounts.model.withSession(session);
            saved = session.withTransaction(() -> bound.save(Accounts.withRole(bound.save(pushed), "b")));
        }
        accounts.model.save(Accounts.withRole(saved, "c"));
        assertThat(rolesOf(accounts, id)).containsExactly("a", "b", "c");
    }

    @ParameterizedTest
    @EnumSource
    void anUpdateIsStoredOnceAfterEitherFault(Accounts.Kind kind) {
        Accounts accounts = new Accounts(odm, kind);
        for (String how : List.of(DROP, CONCERN)) {
            ObjectId id = accounts.store("{roles: ['a']}");
            Object value = Accounts.withRole(accounts.load(id), "a");
            failNext(how, "update");
            assertThatThrownBy(() -> accounts.model.save(value)).isInstanceOf(MongoException.class);
            Object saved = accounts.model.save(value);
            assertThat(rolesOf(accounts, id)).containsExactly("a", "a");
            assertThat(Accounts.frozen(accounts.load(id))).isEqualTo(Accounts.frozen(saved));
            accounts.model.save(Accounts.titled(saved, "t"));
            assertThat(accounts.stored(id)).containsEntry("title", "t");
        }
    }

    @ParameterizedTest
    @EnumSource
    void anInsertIsStoredOnceAfterEitherFault(Accounts.Kind kind) {
        Accounts accounts = new Accounts(odm, kind);
        for (String how : List.of(DROP, CONCERN)) {
            Object single = accounts.model.newDocument(Map.of("title", how));
            failNext(how, "insert");
            assertThatThrownBy(() -> accounts.model.save(single)).isInstanceOf(MongoException.class);
            Object saved = accounts.model.save(single);
            assertThat(accounts.plain.find(eq("title", how)))
                    .extracting(each -> each.get("_id"))
                    .containsExactly(Accounts.frozen(saved).id());

            List<Object> batch = List.of(
                    accounts.model.newDocument(Map.of("plan", how)), accounts.model.newDocument(Map.of("plan", how)));
            failNext(how, "insert");
            assertThatThrownBy(() -> accounts.model.insertMany(batch)).isInstanceOf(MongoException.class);
            assertThat(accounts.model.insertMany(batch)).hasSize(2);
            assertThat(accounts.plain.countDocuments(eq("plan", how))).isEqualTo(2);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aRepeatUndoesNoLaterWrite(Accounts.Kind kind) {
        Accounts accounts = new Accounts(odm, kind);
        ObjectId id = accounts.store("{title: 'old'}");
        Object value = Accounts.titled(accounts.load(id), "mine");
        failNext(CONCERN, "update");
        assertThatThrownBy(() -> accounts.model.save(value)).isInstanceOf(MongoWriteConcernException.class);
        Runnable aborted = () -> {
            accounts.model.save(value);
            throw new CancellationException();
        };
        assertThatThrownBy(() -> odm.transaction(aborted)).isInstanceOf(CancellationException.class);
        accounts.model.updateOne(eq(id), Updates.set("title", "old"));
        Throwable refusal = catchThrowable(() -> accounts.model.save(value));
        assertThat(refusal == null || refusal instanceof VersionConflictException)
                .isTrue();
        assertThat(accounts.stored(id)).containsEntry("title", "old");
    }

    @ParameterizedTest
    @EnumSource
    void aRepeatDoesNotBringBackADeletedDocument(Accounts.Kind kind) {
        Accounts accounts = new Accounts(odm, kind);
        Object value = accounts.model.newDocument(Map.of());
        failNext(CONCERN, "insert");
        assertThatThrownBy(() -> accounts.model.save(value)).isInstanceOf(MongoWriteConcernException.class);
        assertThat(accounts.plain.deleteMany(empty()).getDeletedCount()).isEqualTo(1);
        assertThatThrownBy(() -> accounts.model.save(value)).isInstanceOf(VersionConflictException.class);
        assertThat(accounts.plain.countDocuments()).isZero();
    }

    @ParameterizedTest
    @EnumSource
    void aRepeatSucceedsOnlyOnceTheWriteConcernIsMet(Accounts.Kind kind) {
        Accounts accounts = new Accounts(odm, kind);
        Object value = Accounts.titled(accounts.load(accounts.store("{}")), "t");
        failNext(CONCERN, "update", "update");
        for (int tries = 0; tries < 2; tries++) {
            assertThatThrownBy(() -> accounts.model.save(value)).isInstanceOf(MongoWriteConcernException.class);
        }
        assertThat(Accounts.frozen(accounts.model.save(value)).title()).isEqualTo("t");
    }

    @ParameterizedTest
    @EnumSource
    void anInsertNeverAdoptsAStranger(Accounts.Kind kind) {
        Accounts accounts = new Accounts(odm, kind);
        ObjectId id = accounts.store("{title: 'theirs'}");
        Document theirs = accounts.stored(id);
        Object seenAtOnce = accounts.model.newDocument(Map.of("_id", id, "title", "mine"));
        failNext(DROP, "insert");
        assertThatThrownBy(() -> accounts.model.insert(seenAtOnce)).isInstanceOf(MongoException.class);
        assertThatThrownBy(() -> accounts.model.insert(seenAtOnce)).isInstanceOf(UniqueViolationException.class);
        if (kind.isDoc()) {
            assertThatThrownBy(() -> accounts.model.save(seenAtOnce)).isInstanceOf(UniqueViolationException.class);
        }

        Object seenLater = accounts.model.newDocument(Map.of("_id", id, "title", "mine"));
        failNext(DROP, "insert", "find");
        assertThatThrownBy(() -> accounts.model.insert(seenLater)).isInstanceOf(MongoException.class);
        assertThatThrownBy(() -> accounts.model.save(seenLater)).isInstanceOf(VersionConflictException.class);
        assertThat(accounts.stored(id)).isEqualTo(theirs);
    }

    record Entry(String text) {}

    @Test
    void aClassWithNoIdIsInsertedOnce() {
        Model<Entry> entries = odm.model(Entry.class);
        Entry entry = new Entry("once");
        failNext(CONCERN, "insert");
        assertThatThrownBy(() -> entries.insert(entry)).isInstanceOf(MongoWriteConcernException.class);
        entries.insert(entry);
        assertThat(entries.find(empty())).containsExactly(entry);
    }

    static class Login {
        ObjectId id;
        String password = "pw";
    }

    @Test
    void aHookIsTakenBackWithTheWriteThatWasNotStored() {
        Model<Login> logins = odm.model(ClassSchema.builder(Login.class)
                .pre(Event.SAVE, login -> {
                    login.password = "#" + login.password;
                    return login;
                })
                .build());
        Login login = new Login();
        try (ClientSession session = client.startSession()) {
            session.startTransaction();
            logins.withSession(session).save(login);
            session.abortTransaction();
        }
        for (String how : List.of(DROP, CONCERN)) {
            failNext(how, "insert");
            assertThatThrownBy(() -> logins.save(login)).isInstanceOf(MongoException.class);
        }
        logins.save(login);
        assertThat(logins.find(empty())).extracting(each -> each.password).containsExactly("#pw");
    }

    @Test
    void aNetworkErrorThatIsCaughtStillEndsTheAttempt() {
        Accounts accounts = new Accounts(odm, Accounts.Kind.DOC);
        ObjectId id = accounts.store("{roles: []}");
        Object doc = Accounts.withRole(accounts.load(id), "a");
        failNext(DROP, "update");
        odm.transaction(() -> {
            accounts.model.create(Map.of());
            return String.valueOf(catchThrowable(() -> accounts.model.save(doc)));
        });
        assertThat(accounts.plain.countDocuments()).isEqualTo(2);
        assertThat(rolesOf(accounts, id)).containsExactly("a");
    }

    @ParameterizedTest
    @EnumSource(names = {"RECORD", "VERSIONED_CLASS"})
    void aSaveDoesNotTrustAStaleRead(Accounts.Kind kind) {
        try (MongoClient majority = connect("&w=1&readConcernLevel=majority")) {
            Accounts accounts = new Accounts(
                    Odm.builder(majority.getDatabase(odm.database().getName())).build(), kind);
            Object value = accounts.model.create(Map.of("title", "A"), Options.writeConcern(WriteConcern.MAJORITY));
            ObjectId id = Accounts.frozen(value).id();
            Accounts latest = new Accounts(odm, kind);
            admin("{configureFailPoint: 'disableSnapshotting', mode: 'alwaysOn'}");
            try {
                value = accounts.model.save(Accounts.titled(value, "B"));
                assertThat(accounts.stored(id)).as("a majority read").containsEntry("title", "A");
                accounts.model.save(Accounts.titled(value, "A"));
                assertThat(latest.stored(id)).containsEntry("title", "A");
            } finally {
                admin("{configureFailPoint: 'disableSnapshotting', mode: 'off'}");
            }
        }
    }

    @Test
    void aCopyFromAnAbortedTransactionIsNotSavedOverAnotherWriter() {
        Accounts accounts = new Accounts(odm, Accounts.Kind.VERSIONED_RECORD);
        ObjectId id = accounts.store("{version: 0}");
        AtomicReference<Object> copy = new AtomicReference<>();
        Runnable aborted = () -> {
            copy.set(accounts.model.save(Accounts.titled(accounts.load(id), "aborted")));
            throw new CancellationException();
        };
        assertThatThrownBy(() -> odm.transaction(aborted)).isInstanceOf(CancellationException.class);
        accounts.model.save(Accounts.titled(accounts.load(id), "theirs"));
        assertThatThrownBy(() -> accounts.model.save(copy.get())).isInstanceOf(VersionConflictException.class);
        assertThat(accounts.stored(id)).containsEntry("title", "theirs");
    }

    record Note(ObjectId id, String text) {}

    @Test
    void aRecordIsStoredOnceThoughAPostHookThrows() {
        AtomicInteger calls = new AtomicInteger();
        Consumer<Object> flaky = unused -> {
            if (calls.incrementAndGet() % 3 != 0) {
                throw new CancellationException();
            }
        };
        Model<Note> notes = odm.model(ClassSchema.builder(Note.class)
                .post(Event.SAVE, flaky)
                .post(Event.INSERT_MANY, flaky)
                .build());
        Note single = new Note(null, "single");
        List<Note> batch = List.of(new Note(null, "batch"));
        for (Supplier<Note> write : List.<Supplier<Note>>of(
                () -> notes.save(single), () -> notes.insertMany(batch).get(0))) {
            assertThatThrownBy(write::get).isInstanceOf(CancellationException.class);
            assertThatThrownBy(write::get).isInstanceOf(CancellationException.class);
            Note saved = write.get();
            assertThat(notes.find(eq("text", saved.text()))).containsExactly(saved);
        }
    }

    @Test
    void aRepeatedBatchThatHoldsOneObjectTwiceIsRefused() {
        Model<Note> notes = odm.model(Note.class);
        List<Note> batch = Collections.nCopies(3, new Note(null, "same"));
        failNext(CONCERN, "insert");
        assertThatThrownBy(() -> notes.insertMany(batch)).isInstanceOf(MongoException.class);
        assertThatThrownBy(() -> notes.insertMany(batch)).hasCauseInstanceOf(VersionConflictException.class);
        assertThat(notes.count(empty())).isEqualTo(3);
    }
}
