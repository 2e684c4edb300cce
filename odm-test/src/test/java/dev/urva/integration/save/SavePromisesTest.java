package dev.urva.integration.save;

import static com.mongodb.client.model.Filters.and;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Filters.exists;
import static org.assertj.core.api.Assertions.assertThat;

import com.mongodb.MongoException;
import com.mongodb.client.ClientSession;
import com.mongodb.client.model.Updates;
import dev.urva.error.StrictModeException;
import dev.urva.error.VersionConflictException;
import dev.urva.integration.support.FaultyServerTest;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CancellationException;
import org.bson.Document;
import org.bson.conversions.Bson;
import org.bson.types.ObjectId;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Three actors load, edit, save, update and retry at random, and the plain driver checks the four promises of a save after
 * each step. {@code -Durva.test.histories=N} sets the number of seeded histories for each kind of value.
 */
class SavePromisesTest extends FaultyServerTest {
    private static final int HISTORIES = Integer.getInteger("urva.test.histories", 25);
    private static final int STEPS = 40;
    private static final List<Way> WAYS = List.of(Way.values());

    private enum Way {
        PLAIN,
        RACED,
        OWN_COMMIT,
        OWN_ABORT,
        OWN_UNKNOWN_COMMIT,
        CALLERS_COMMIT,
        CALLERS_ABORT,
        DROPPED,
        DROPPED_UNSEEN,
        CONCERN_FAILS
    }

    /** A copy of the document, and what its holder has done to it. */
    private static final class Actor {
        Object value;
        /** The edits that no save has stored yet, by target. */
        final Map<String, RandomEdit> unstored = new LinkedHashMap<>();
        /** Whether anyone else has written since the load. */
        boolean stale;
        /** Whether a save has ended without the library seeing its outcome. */
        boolean inDoubt;
        /** Whether the last save was stored but reported an error, with no edit since. */
        boolean repeats;
    }

    @ParameterizedTest
    @EnumSource
    void savesKeepTheirPromises(Accounts.Kind kind) {
        Accounts accounts = new Accounts(odm, kind);
        int saves = 0;
        int successes = 0;
        for (int seed = 0; seed < HISTORIES; seed++) {
            History history =
                    new History(accounts, new Random(31L * seed + kind.name().hashCode()));
            try {
                history.run();
            } catch (AssertionError | RuntimeException e) {
                throw new AssertionError(
                        kind + ", seed " + seed + ": " + e.getMessage() + "\n" + String.join("\n", history.log), e);
            }
            saves += history.saves;
            successes += history.successes;
        }
        System.out.println(
                kind + ": " + HISTORIES * STEPS + " steps, " + saves + " saves, " + successes + " successes");
        assertThat(successes).isGreaterThan(saves / 5);
    }

    private final class History {
        final List<String> log = new ArrayList<>();
        int saves;
        int successes;
        private final Accounts accounts;
        private final Random random;
        private final ObjectId id;
        private final List<Actor> actors = List.of(new Actor(), new Actor(), new Actor());
        private int fresh = 100;
        private Document stored;

        History(Accounts accounts, Random random) {
            this.accounts = accounts;
            this.random = random;
            id = accounts.store(
                    "{legacy: 1, labels: ['c', 'a', 'b'], items: [{sku: 'p', qty: 1, secret: 'p'}, {sku: 'q', qty: 2, secret: 'q'}]"
                            + (random.nextBoolean() ? ", owner: {id: 1, name: 'o', ssn: 1}" : "")
                            + (random.nextBoolean() ? ", roles: ['r']" : "")
                            + (accounts.kind.isDoc() && random.nextBoolean() ? ", __v: 0}" : "}"));
            stored = accounts.stored(id);
        }

        void run() {
            for (int step = 0; step < STEPS; step++) {
                Actor actor = actors.get(random.nextInt(actors.size()));
                int choice = random.nextInt(10);
                if (actor.value == null || choice == 0) {
                    load(actor);
                }
                if (choice == 1) {
                    update();
                    continue;
                }
                if (choice < 8) {
                    edit(actor);
                }
                if (choice > 3) {
                    save(actor, random.nextBoolean() ? Way.PLAIN : WAYS.get(random.nextInt(WAYS.size())));
                }
            }
        }

        private void note(Actor actor, Object event) {
            log.add("actor " + actors.indexOf(actor) + ": " + event);
        }

        private void load(Actor actor) {
            note(actor, "load");
            actor.value = accounts.load(id);
            actor.unstored.clear();
            actor.stale = false;
            actor.inDoubt = false;
            actor.repeats = false;
        }

        private void edit(Actor actor) {
            RandomEdit edit = RandomEdit.of(random, actor.value, fresh++);
            note(actor, edit);
            actor.value = Accounts.edited(actor.value, edit.onDoc(), edit.onObject());
            actor.unstored.put(edit.target(), edit);
            actor.repeats = false;
        }

        private void update() {
            Bson update = switch (random.nextInt(6)) {
                case 0 -> Updates.inc("views", 5);
                case 1 -> Updates.popLast("roles");
                case 2 -> Updates.popFirst("items");
                case 3 -> Updates.set("title", "v" + fresh++);
                case 4 -> Updates.set("plan", "v" + fresh++);
                default -> null;
            };
            log.add("update: " + (update == null ? "another program adds its own fields" : update));
            if (update != null) {
                accounts.model.updateOne(eq(id), update);
            } else {
                accounts.plain.updateOne(
                        and(eq(id), exists("owner")), List.of(Document.parse("{$set: {'owner.ssn': '$owner.id'}}")));
                accounts.plain.updateOne(
                        eq(id),
                        List.of(
                                Document.parse(
                                        "{$set: {items: {$map: {input: '$items', in: {$mergeObjects: ['$$this', {secret: '$$this.sku'}]}}}}}")));
            }
            wrote(null, accounts.stored(id));
        }

        private void wrote(Actor writer, Document after) {
            if (!after.equals(stored)) {
                actors.forEach(actor -> actor.stale |= actor != writer);
            }
            stored = after;
            log.add("  stored: " + after.toJson());
        }

        private void save(Actor actor, Way way) {
            note(actor, "save " + way);
            saves++;
            RuntimeException error = null;
            try {
                attempt(actor, way);
            } catch (MongoException | VersionConflictException | StrictModeException | CancellationException e) {
                error = e;
                log.add("  " + e);
            } finally {
                accounts.beforeNextWrite.set(null);
                if (way != Way.PLAIN) {
                    mend();
                }
            }
            Document before = stored;
            wrote(actor, accounts.stored(id));
            checkOwners(before);
            checkWrite(actor, before);
            checkReport(actor, before, error);
            actor.inDoubt |= error instanceof MongoException || way == Way.CALLERS_COMMIT || way == Way.CALLERS_ABORT;
            if (error instanceof VersionConflictException || error instanceof StrictModeException) {
                actor.value = null;
            }
        }

        private void attempt(Actor actor, Way way) {
            switch (way) {
                case RACED -> accounts.beforeNextWrite.set(this::update);
                case DROPPED -> failNext(DROP, "update");
                case DROPPED_UNSEEN -> accounts.beforeNextWrite.set(() -> failNext(DROP, "update", "find"));
                case CONCERN_FAILS -> failNext(CONCERN, "update");
                case OWN_UNKNOWN_COMMIT -> failNext(CONCERN, "commitTransaction");
                default -> {}
            }
            actor.value = switch (way) {
                case OWN_COMMIT, OWN_UNKNOWN_COMMIT -> odm.transaction(() -> accounts.model.save(actor.value));
                case OWN_ABORT -> odm.transaction(() -> aborted(accounts.model.save(actor.value)));
                case CALLERS_COMMIT, CALLERS_ABORT -> {
                    try (ClientSession session = client.startSession()) {
                        yield session.withTransaction(() -> {
                            Object saved = accounts.model.withSession(session).save(actor.value);
                            return way == Way.CALLERS_ABORT ? aborted(saved) : saved;
                        });
                    }
                }
                default -> accounts.model.save(actor.value);
            };
        }

        private Object aborted(Object saved) {
            throw new CancellationException(
                    "aborted after saving " + Accounts.frozen(saved).id());
        }

        /** Promise 2. */
        private void checkOwners(Document before) {
            assertThat(stored.get("legacy")).as("an unmapped field").isEqualTo(1);
            for (Document item : RandomEdit.items(stored)) {
                Document old = RandomEdit.item(before, item.getString("sku"));
                assertThat(item.get("secret"))
                        .as("the unmapped field of " + item)
                        .isEqualTo(old == null ? null : old.get("secret"));
            }
            if (stored.get("owner") instanceof Document owner) {
                Document old = before.get("owner", new Document());
                assertThat(owner.get("ssn"))
                        .as("the owner's unmapped field")
                        .isEqualTo(owner.get("id").equals(old.get("id")) ? old.get("ssn") : null);
            }
        }

        /** Promise 3, and that nothing is applied twice or undone. */
        private void checkWrite(Actor actor, Document before) {
            for (String name : List.of("roles", "labels")) {
                assertThat(RandomEdit.strings(stored, name)).doesNotHaveDuplicates();
            }
            assertThat(RandomEdit.items(stored))
                    .extracting(item -> item.get("sku"))
                    .doesNotHaveDuplicates();
            Map<String, Object> old = RandomEdit.targetsOf(before);
            Map<String, Object> now = RandomEdit.targetsOf(stored);
            Set<String> changed = new TreeSet<>(old.keySet());
            changed.addAll(now.keySet());
            changed.removeIf(target -> Objects.equals(old.get(target), now.get(target)));
            // A record with no version is saved with all its fields, so a stale one does undo later writes.
            boolean lastWins = accounts.kind == Accounts.Kind.RECORD && actor.stale && !actor.repeats;
            if (!lastWins) {
                assertThat(changed).as("what the save changed").isSubsetOf(actor.unstored.keySet());
            }
        }

        /** Promise 1, and that a success or a refusal is true. */
        private void checkReport(Actor actor, Document before, RuntimeException error) {
            boolean written = !stored.equals(before);
            if (written || error == null) {
                assertThat(actor.unstored.values())
                        .as("edits that are not stored")
                        .allMatch(edit -> edit.showsIn().test(stored));
                actor.unstored.clear();
            }
            if (error instanceof MongoException) {
                actor.repeats |= written;
                return;
            }
            if (error != null) {
                assertThat(written).as("a refused save wrote").isFalse();
                assertThat(!(error instanceof VersionConflictException) || actor.stale || actor.inDoubt)
                        .as("the conflict has a cause")
                        .isTrue();
                return;
            }
            successes++;
            actor.repeats = false;
            if (!actor.stale) {
                assertThat(Accounts.frozen(accounts.load(id)))
                        .as("a fresh load")
                        .isEqualTo(Accounts.frozen(actor.value));
                assertThat(stored).as("the defaults").containsKeys("plan", "views");
            }
        }
    }
}
