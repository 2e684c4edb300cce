package dev.urva.integration.save;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Updates.inc;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.mongo.Options.populate;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.urva.annotation.Version;
import dev.urva.document.Ref;
import dev.urva.error.DocumentNotFoundException;
import dev.urva.error.VersionConflictException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Deployment;
import dev.urva.mongo.BatchException;
import dev.urva.mongo.Model;
import dev.urva.test.NeedsRealServer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.CancellationException;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.Document;
import org.bson.codecs.pojo.annotations.BsonId;
import org.bson.types.ObjectId;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A mutable object writes only what its caller changed, whatever others have stored since it was loaded. */
@Tag(Deployment.MATRIX)
class StaleObjectTest extends DatabaseTest {
    static class Line {
        @BsonId
        ObjectId id;

        int qty;
    }

    static class Address {
        String city;
        String zip;
    }

    static class Account {
        Integer id;
        String owner;
        int balance;
        Address address;
        Map<String, Integer> prefs;
        List<String> tags;
        Set<String> labels;
        TreeSet<String> sorted;
        List<Line> lines;
    }

    static class Defaulted {
        Integer id;
        String owner;
        String plan = "free";
        String token = UUID.randomUUID().toString();
        List<String> tags = new ArrayList<>();
    }

    static class Versioned extends Account {
        @Version
        Long version;
    }

    record Card(Integer id, Ref<Account> account) {}

    private Model<Account> accounts() {
        return model(Account.class);
    }

    private void addFifty() {
        things.updateMany(empty(), inc("balance", 50));
    }

    static Stream<Named<Function<Model<Account>, Account>>> sources() {
        return Stream.of(
                Named.of("findById", model -> model.findById(1).orElseThrow()),
                Named.of("find", model -> model.find(empty()).toList().get(0)),
                Named.of(
                        "find as its own class",
                        model -> model.find(empty(), Account.class).toList().get(0)),
                Named.of("page", model -> model.page(empty(), 1, null).items().get(0)),
                Named.of(
                        "findOneAndUpdate",
                        model ->
                                model.findOneAndUpdate(eq(1), set("owner", "x")).orElseThrow()),
                Named.of("modify", model -> model.modify(1, same -> same).orElseThrow()),
                Named.of("patch", model -> model.patch(1, Map.of("owner", "x")).orElseThrow()),
                Named.of("save", model -> model.save(model.newDocument(Map.of("id", 1, "balance", 0)))),
                Named.of("insert", model -> model.insert(anew(model))),
                Named.of(
                        "insertMany",
                        model -> model.insertMany(List.of(anew(model))).get(0)),
                Named.of("saveAll", model -> model.saveAll(List.of(anew(model))).get(0)));
    }

    private static Account anew(Model<Account> model) {
        model.deleteMany(empty());
        return model.newDocument(Map.of("id", 1, "balance", 0));
    }

    @ParameterizedTest
    @MethodSource("sources")
    void eachSaveIsOneWriteThatKeepsWhatOthersWrote(Function<Model<Account>, Account> source) {
        store("{_id: 1, owner: 'a', balance: 0}");
        Model<Account> model = accounts();
        Account account = source.apply(model);
        for (String owner : List.of("b", "a")) {
            addFifty();
            account.owner = owner;
            assertThat(namesOf(() -> model.save(account))).containsExactly("update");
        }
        assertStored("{_id: 1, owner: 'a', balance: 100}");
    }

    @Test
    void aPopulatedTargetRemembersToo() {
        Model<Account> model = accounts();
        store("{_id: 1, balance: 0}");
        Model<Card> cards = odm.model(Card.class);
        cards.insert(new Card(1, Ref.to(1)));
        Account account = first(cards, populate("account")).account().get().orElseThrow();
        addFifty();
        account.owner = "b";
        model.save(account);
        assertStored("{_id: 1, owner: 'b', balance: 50}");
    }

    @Test
    void saveAllKeepsWhatOthersWroteToManyLargeObjects() {
        things.insertMany(IntStream.range(0, 600)
                .mapToObj(id -> new Document("_id", id)
                        .append("owner", "x".repeat(9000))
                        .append("balance", 0))
                .toList());
        Model<Account> model = accounts();
        List<Account> all = model.find(empty()).toList();
        System.gc();
        addFifty();
        all.subList(0, 300).forEach(account -> account.owner = "b");
        assertThat(namesOf(() -> model.saveAll(all))).containsExactly("find", "update");
        assertThat(things.countDocuments(eq("balance", 50))).isEqualTo(600);
        assertThat(things.countDocuments(eq("owner", "b"))).isEqualTo(300);
    }

    @Test
    void editsInsideObjectsMapsAndListsMerge() {
        store("{_id: 1, balance: 0, address: {city: 'c'}, tags: ['t'], labels: [], sorted: ['z']}");
        Model<Account> model = accounts();
        Account one = first(model);
        Account two = first(model);
        one.address.city = "d";
        one.prefs = Map.of("a", 1);
        one.tags.add("u");
        one.labels.add("l");
        one.sorted.add("b");
        two.address.zip = "z";
        two.prefs = Map.of("b", 2);
        two.tags.add("v");
        two.labels.add("l");
        two.sorted.add("a");
        List.of(one, two).forEach(model::save);
        assertStored(
                "{_id: 1, balance: 0, address: {city: 'd', zip: 'z'}, prefs: {a: 1, b: 2}, tags: ['t', 'u', 'v'], labels: ['l'], sorted: ['z', 'b', 'a']}");
    }

    @Test
    void elementsWithIdsArePulledAndOtherClashesAreConflicts() {
        Model<Account> model = accounts();
        model.create(Map.of(
                "id",
                1,
                "balance",
                0,
                "tags",
                List.of("a", "b"),
                "lines",
                List.of(Map.of("id", new ObjectId(), "qty", 1), Map.of("id", new ObjectId(), "qty", 2))));
        Account one = first(model);
        Account two = first(model);
        one.lines.get(1).qty = 3;
        one.tags.add("c");
        two.lines.remove(0);
        List.of(one, two).forEach(model::save);
        two.tags.remove("a");
        assertThatThrownBy(() -> model.save(two)).isInstanceOf(VersionConflictException.class);
        assertThat(first(model).lines).extracting(line -> line.qty).containsExactly(3);
        assertThat(first(model).tags).containsExactly("a", "b", "c");
    }

    @Test
    void aDefaultNeverOverwritesButAnEditOfItDoes() {
        store("{_id: 1}");
        Model<Defaulted> model = model(Defaulted.class);
        Defaulted one = first(model);
        Defaulted two = first(model);
        Defaulted three = first(model);
        one.plan = "gold";
        one.tags.add("a");
        two.owner = "b";
        two.tags.add("b");
        List.of(one, two).forEach(model::save);
        assertStored("{_id: 1, owner: 'b', plan: 'gold', token: '" + one.token + "', tags: ['a', 'b']}");
        three.token = "chosen";
        model.save(three);
        assertStored("{_id: 1, owner: 'b', plan: 'gold', token: 'chosen', tags: ['a', 'b']}");
    }

    @Test
    void aStaleVersionIsAConflictEvenWithNothingToWrite() {
        store("{_id: 1, balance: 0, version: {$numberLong: '0'}}");
        Model<Versioned> model = model(Versioned.class);
        Versioned stale = first(model);
        model.updateOne(eq(1), inc("balance", 50));
        assertThatThrownBy(() -> model.save(stale)).isInstanceOf(VersionConflictException.class);
        stale.owner = "b";
        assertThatThrownBy(() -> model.save(stale)).isInstanceOf(VersionConflictException.class);
        assertThat(stale.version).isZero();
        assertThat(first(model).owner).isNull();
    }

    @Test
    void aDeletedObjectIsStoredAgainOnlyByAnInsert() {
        store("{_id: 1, balance: 0}");
        Model<Account> model = accounts();
        Account account = first(model);
        things.deleteMany(empty());
        account.owner = "b";
        assertThatThrownBy(() -> model.save(account))
                .isInstanceOf(DocumentNotFoundException.class)
                .hasMessageContaining("insert");
        assertThatThrownBy(() -> model.saveAll(List.of(account))).isInstanceOf(BatchException.class);
        assertStored();
        model.insert(account);
        account.id = 2;
        model.save(account);
        assertStored("{_id: 1, owner: 'b', balance: 0}", "{_id: 2, owner: 'b', balance: 0}");
    }

    @Test
    void aSaveRepeatsNothingThatAReplacementHasStored() {
        store("{_id: 1, owner: 'a', balance: 0, tags: []}");
        Model<Account> model = accounts();
        Account account = first(model);
        account.tags.add("y");
        account.owner = "b";
        model.replaceOne(eq(1), account);
        account.owner = "a";
        addFifty();
        model.save(account);
        assertStored("{_id: 1, owner: 'a', balance: 50, tags: ['y']}");
    }

    @Test
    void aReplacementThatMissesLeavesTheEditsPending() {
        store("{_id: 1, owner: 'a', balance: 0}");
        Model<Account> model = accounts();
        Account account = first(model);
        account.owner = "b";
        addFifty();
        model.replaceOne(eq("balance", 0), account);
        model.save(account);
        assertStored("{_id: 1, owner: 'b', balance: 50}");
    }

    @Test
    @Tag(Deployment.TRANSACTIONS)
    @NeedsRealServer("it has transactions")
    void anAbortLeavesTheEditsPending() {
        store("{_id: 1, balance: 0, tags: []}");
        Model<Account> model = accounts();
        Account account = first(model);
        Runnable aborted = () -> {
            account.tags.add("a");
            model.save(account);
            account.owner = "b";
            model.save(account);
            throw new CancellationException();
        };
        assertThatThrownBy(() -> odm.transaction(aborted)).isInstanceOf(CancellationException.class);
        addFifty();
        model.save(account);
        assertStored("{_id: 1, owner: 'b', balance: 50, tags: ['a']}");
    }
}
