package dev.urva.integration.save;

import static com.mongodb.client.model.Filters.eq;
import static dev.urva.mongo.Options.onlyPaths;
import static dev.urva.mongo.Options.writeConcern;
import static dev.urva.test.ValidationAssertions.assertInvalid;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.WriteConcern;
import com.mongodb.client.model.Updates;
import dev.urva.error.StrictModeException;
import dev.urva.error.ValidationException;
import dev.urva.error.VersionConflictException;
import dev.urva.mongo.Odm;
import dev.urva.mongo.Option;
import dev.urva.test.UrvaExtension;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.bson.Document;
import org.bson.types.ObjectId;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** {@code modify} and {@code patch} as one contract over all kinds of value. */
@ExtendWith(UrvaExtension.class)
@Timeout(120)
class ModifyTest {
    private Odm odm;

    @BeforeEach
    void open(Odm given) {
        odm = given;
    }

    @Test
    void itGivesUpAtItsLimit() {
        Accounts accounts = new Accounts(odm, Accounts.Kind.RECORD);
        ObjectId id = accounts.store("{}");
        assertThatThrownBy(() -> accounts.model.modify(id, value -> {
                    accounts.plain.updateOne(eq(id), Updates.inc("tries", 1));
                    return Accounts.viewed(value);
                }))
                .isInstanceOf(VersionConflictException.class);
        assertThat(accounts.stored(id)).containsOnlyKeys("_id", "tries").containsEntry("tries", 200);
    }

    @ParameterizedTest
    @EnumSource
    void withNoDocumentTheResultIsEmpty(Accounts.Kind kind) {
        Accounts accounts = new Accounts(odm, kind);
        ObjectId id = accounts.store("{}");
        accounts.beforeNextWrite.set(() -> accounts.plain.deleteOne(eq(id)));
        assertThat(accounts.model.modify(id, Accounts::viewed)).isEmpty();
        assertThat(accounts.model.patch(id, Map.of("title", "t"))).isEmpty();
        assertThat(accounts.stored(id)).isNull();
    }

    @ParameterizedTest
    @EnumSource
    void aFunctionCannotChangeTheId(Accounts.Kind kind) {
        Accounts accounts = new Accounts(odm, kind);
        ObjectId id = accounts.store("{}");
        ObjectId other = accounts.store("{}");
        assertThatThrownBy(() -> accounts.model.modify(
                        id, value -> Accounts.edited(value, doc -> doc.set("_id", other), object -> object.id = other)))
                .isInstanceOf(StrictModeException.class);
        assertThatIllegalArgumentException()
                .isThrownBy(
                        () -> accounts.model.modify(id, Accounts::viewed, writeConcern(WriteConcern.UNACKNOWLEDGED)));
        assertThat(List.of(accounts.stored(id), accounts.stored(other))).allMatch(stored -> stored.size() == 1);
    }

    @ParameterizedTest
    @EnumSource
    void aPatchMergesCastsAndRemoves(Accounts.Kind kind) {
        Accounts accounts = new Accounts(odm, kind);
        ObjectId id = accounts.store(
                "{title: 't', legacy: 1, roles: ['a'], labels: [], items: [], owner: {id: 1, name: 'o', ssn: 7}, prefs: {a: 1, b: 2}}");
        Document patch = Document.parse(
                        "{title: null, views: '3', roles: ['$b'], owner: {name: '$title'}, prefs: {a: null, c: '4'}}")
                .append("_id", id.toHexString());
        Object saved = accounts.model.patch(id, patch).orElseThrow();
        Document stored = accounts.stored(id);
        stored.keySet().removeAll(Set.of("_id", "__v", "version"));
        assertThat(stored)
                .isEqualTo(
                        Document.parse(
                                "{plan: 'free', views: 3, legacy: 1, roles: ['$b'], labels: [], items: [], owner: {id: 1, name: '$title', ssn: 7}, prefs: {b: 2, c: 4}}"));
        assertThat(Accounts.frozen(saved)).isEqualTo(Accounts.frozen(accounts.load(id)));
    }

    @ParameterizedTest
    @EnumSource
    void aRefusedPatchWritesNothing(Accounts.Kind kind) {
        Accounts accounts = new Accounts(odm, kind);
        ObjectId id = accounts.store("{title: 't', legacy: 1, owner: {id: 1, name: 'o'}}");
        Document before = accounts.stored(id);
        for (String keys : List.of(
                "legacy: 2",
                "nope: null",
                "$inc: {views: 1}",
                "'owner.name': 'x'",
                "owner: {ssn: 1}",
                "items: [{sku: 'a', qty: 1, x: 1}]",
                "prefs: {$gt: 1}",
                "plan: {$ne: null}",
                "items: {}",
                "_id: null",
                "_id: '" + new ObjectId() + "'")) {
            assertThatThrownBy(() -> accounts.model.patch(id, Document.parse("{title: 'u', " + keys + "}")), keys)
                    .isInstanceOf(StrictModeException.class);
        }
        for (String keys : List.of(
                "views: -1", "views: 'many'", "owner: {id: 'x'}", "owner: 5", "prefs: {a: 'x'}", "plan: {a: 1}")) {
            assertThatThrownBy(() -> accounts.model.patch(id, Document.parse("{title: 'u', " + keys + "}")), keys)
                    .isInstanceOf(ValidationException.class);
        }
        assertThat(accounts.stored(id)).isEqualTo(before);
    }

    @ParameterizedTest
    @EnumSource(names = {"DOC", "OPTIMISTIC_DOC", "VERSIONED_RECORD", "VERSIONED_CLASS"})
    void aPatchCanNameTheVersionThatItIsFor(Accounts.Kind kind) {
        Accounts accounts = new Accounts(odm, kind);
        String key = kind.isDoc() ? "__v" : "version";
        ObjectId id = accounts.store("{" + key + ": 4}");
        accounts.model.patch(id, Map.of(key, "4", "title", "first"), onlyPaths("title"));
        assertThatThrownBy(() -> accounts.model.patch(id, Map.of(key, 4, "title", "second")))
                .isInstanceOf(VersionConflictException.class);
        assertInvalid(() -> accounts.model.patch(id, Map.of(key, "x"))).onlyAt(key);
        assertThat(accounts.stored(id)).containsEntry("title", "first");
        assertThat(accounts.stored(id).get(key, Number.class).intValue()).isEqualTo(5);
    }

    @ParameterizedTest
    @EnumSource
    void anOptionLimitsThePaths(Accounts.Kind kind) {
        Accounts accounts = new Accounts(odm, kind);
        ObjectId id = accounts.store("{owner: {id: 1, name: 'o'}}");
        Option.Patch limit = onlyPaths("title", "owner.name", "prefs.a");
        for (String patch : List.of(
                "{plan: 'gold'}", "{owner: null}", "{owner: {id: 2}}", "{prefs: {a: 1, b: 1}}", "{roles: []}")) {
            assertThatThrownBy(() -> accounts.model.patch(id, Document.parse(patch), limit), patch)
                    .isInstanceOf(StrictModeException.class)
                    .hasMessageContaining("not among the paths");
        }
        assertThat(accounts.stored(id)).containsOnlyKeys("_id", "owner");
        accounts.model.patch(id, Document.parse("{title: 't', owner: {name: 'p'}, prefs: {a: 1}}"), limit);
        assertThat(accounts.stored(id))
                .containsAllEntriesOf(Document.parse("{title: 't', owner: {id: 1, name: 'p'}, prefs: {a: 1}}"));
        for (String path : List.of("titel", "items.qty")) {
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> accounts.model.patch(id, Map.of(), onlyPaths(path)))
                    .withMessageContaining(path);
        }
    }
}
