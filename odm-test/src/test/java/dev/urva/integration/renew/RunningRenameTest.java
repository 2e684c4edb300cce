package dev.urva.integration.renew;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Sorts.ascending;
import static com.mongodb.client.model.Sorts.descending;
import static com.mongodb.client.model.Updates.inc;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.integration.support.Values.with;
import static dev.urva.mongo.Options.dryRun;
import static dev.urva.mongo.Options.limit;
import static dev.urva.mongo.Options.sort;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.string;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.client.model.IndexOptions;
import dev.urva.annotation.FormerNames;
import dev.urva.annotation.Unique;
import dev.urva.error.UniqueViolationException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.mongo.Model;
import dev.urva.schema.ClassSchema;
import dev.urva.test.NeedsRealServer;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.Document;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** A field is renamed while documents, indexes and an older release still know its former name. */
class RunningRenameTest extends DatabaseTest {
    record User(int id, @FormerNames("mail") @Unique String email) {}

    static class MutableUser {
        int id;

        @FormerNames("mail")
        @Unique
        String email;
    }

    record Item(int id, String title, @FormerNames("qty") Integer stock) {}

    static class MutableItem {
        int id;
        String title;

        @FormerNames("qty")
        Integer stock;
    }

    private static final Shape USER = Shape.of(
            User.class,
            MutableUser.class,
            () -> numbered().withoutVersionKey().path("email", string().unique().formerNames("mail")));
    private static final Shape ITEM = Shape.of(
            Item.class,
            MutableItem.class,
            () -> numbered().withoutVersionKey().path("title", string()).path("stock", int32().formerNames("qty")));

    private static void insert(Model<Object> users, int id, String email) {
        users.insert(users.newDocument(Map.of("_id", id, "email", email)));
    }

    static Stream<Arguments> olderIndexes() {
        return Kind.times(true, false);
    }

    @ParameterizedTest
    @MethodSource("olderIndexes")
    void aUniqueFieldAsksForAMigrationWhichGetsThrough(Kind kind, boolean hasOlderIndex) {
        store("{_id: 1, mail: 'a'}", "{_id: 2, mail: 'b'}", "{_id: 3, mail: 'c'}");
        if (hasOlderIndex) {
            things.createIndex(ascending("mail"), new IndexOptions().unique(true));
        }
        Model<Object> users = model(kind, USER);
        assertThatThrownBy(() -> insert(users, 4, "d"))
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContaining("call migrate()");
        users.migrate(dryRun());
        assertThat(things.listIndexes().map(index -> index.get("name"))).doesNotContain("mail_1_former", "email_1");

        assertThat(users.migrate().migratedCount()).isEqualTo(3);
        insert(users, 4, "d");
        assertThatThrownBy(() -> insert(users, 5, "a")).isInstanceOf(UniqueViolationException.class);
        assertStored("{_id: 1, email: 'a'}", "{_id: 2, email: 'b'}", "{_id: 3, email: 'c'}", "{_id: 4, email: 'd'}");
    }

    @ParameterizedTest
    @EnumSource
    void aMigrationReportsTwinsAndLeavesTheDeclaredIndex(Kind kind) {
        store("{_id: 1, mail: 'a'}", "{_id: 2, mail: 'a'}", "{_id: 3, mail: 'b'}", "{_id: 4, mail: 'c'}");
        Model<Object> users = model(kind, USER);
        assertThat(users.migrate(old -> old.get("_id").equals(4) ? old.append("mail", "b") : old)
                        .failedCount())
                .isEqualTo(2);
        assertStored("{_id: 1, email: 'a'}", "{_id: 2, mail: 'a'}", "{_id: 3, email: 'b'}", "{_id: 4, mail: 'c'}");
        assertThatThrownBy(() -> insert(users, 5, "e")).hasMessageContaining("mend them with its function");
        assertThat(users.migrate(old -> old.get("_id").equals(2) ? old.append("mail", "d") : old)
                        .failedCount())
                .isZero();
        assertThat(things.listIndexes().map(index -> index.get("name"))).containsExactlyInAnyOrder("_id_", "email_1");
    }

    @Test
    void aMigrationComesFirstWithoutAutomaticIndexesToo() {
        store("{_id: 1, mail: 'a'}");
        Model<User> users = odmBuilder()
                .autoIndex(false)
                .build()
                .model(ClassSchema.builder(User.class).collection("things").build());
        assertThatThrownBy(() -> users.insert(new User(2, "a"))).hasMessageContaining("call migrate()");
        users.migrate();
        users.insert(new User(2, "b"));
        assertThat(users.diffIndexes().missing()).containsExactly("email_1");
    }

    record Cart(int id, List<Line> lines) {}

    record Line(String title, @FormerNames("qty") Integer stock) {}

    @Test
    void anElementWithBothNamesCanBeRemovedOrSettledButNotMoved() {
        Model<Cart> carts = model(Cart.class);
        String lines = "lines: [{title: 'a', stock: 5, qty: 6}, {title: 'b', stock: 1}]}";
        store("{_id: 1, " + lines, "{_id: 2, " + lines);
        assertThatThrownBy(() -> carts.modify(
                        1,
                        cart -> new Cart(
                                1, List.of(cart.lines().get(1), cart.lines().get(0)))))
                .hasMessageContaining("to the one to keep with updateOne");
        carts.updateOne(eq(1), set("lines.0.stock", 5));
        carts.modify(2, cart -> new Cart(2, cart.lines().subList(1, 2)));
        assertStored(
                "{_id: 1, lines: [{title: 'a', stock: 5}, {title: 'b', stock: 1}]}",
                "{_id: 2, lines: [{title: 'b', stock: 1}]}");
    }

    record Member(
            int id,
            @FormerNames("mail") @Unique(sparse = true) String email) {}

    @Test
    void aSparseIndexIsBuiltButAdmitsNoTwinOfAnOlderDocument() {
        store("{_id: 1, mail: 'a'}", "{_id: 2, mail: 'b'}");
        Model<Member> members = model(Member.class);
        members.init();
        assertThatThrownBy(() -> members.insert(new Member(3, "a"))).hasMessageContaining("call migrate()");
        members.migrate();
        members.insert(new Member(3, "c"));
    }

    @Test
    @NeedsRealServer("partial indexes")
    void anOlderCompoundIndexAloneAsksForAMigrationToo() {
        things.createIndex(ascending("org", "mail"), new IndexOptions().unique(true));
        Model<Object> users = model(Kind.RECORD, USER);
        assertThatThrownBy(() -> insert(users, 1, "a")).hasMessageContaining("`org_1_mail_1`");
        users.migrate();
        insert(users, 1, "a");
        insert(users, 2, "b");
    }

    @ParameterizedTest
    @EnumSource
    void whatAnOlderReleaseWroteBesideTodaysNameIsNotErased(Kind kind) {
        store("{_id: 1, title: 'a', stock: 5, qty: 6}");
        Model<Object> items = model(kind, ITEM);
        Stream.<Runnable>of(
                        () -> items.modify(1, item -> with(item, "title", "b")),
                        () -> items.patch(1, Map.of("title", "b")),
                        () -> items.save(with(first(items), "title", "b")),
                        () -> items.saveAll(List.of(with(first(items), "title", "b"))),
                        () -> items.updateOne(empty(), inc("stock", 1)))
                .forEach(route -> assertThatThrownBy(route::run)
                        .hasStackTraceContaining("`qty` is a former name, and holds another value"));
        items.updateOne(empty(), set("title", "c"));
        assertStored("{_id: 1, title: 'c', stock: 5, qty: 6}");

        items.modify(1, item -> with(item, "stock", 6));
        assertStored("{_id: 1, title: 'c', stock: 6}");
    }

    @ParameterizedTest
    @EnumSource
    @NeedsRealServer("explain")
    void afterAMigrationASortReadsNoMoreThanItsPage(Kind kind) {
        things.insertMany(IntStream.range(0, 300)
                .mapToObj(
                        i -> new Document("_id", i).append("title", "t" + i % 7).append("qty", i))
                .toList());
        things.createIndex(ascending("stock", "_id"));
        Model<Object> items = model(kind, ITEM);
        items.migrate();
        assertThat(examinedBy(() -> items.page(empty(), 20, null, sort(descending("stock")))))
                .isLessThan(25);
        assertThat(examinedBy(() -> items.aggregate(
                                List.of(json("{$sort: {stock: 1}}"), json("{$limit: 20}")), Document.class)
                        .toList()))
                .isLessThan(25);

        things.dropIndexes();
        things.createIndex(ascending("title", "stock"));
        Supplier<?> byBoth = () -> items.find(empty(), sort(ascending("title", "stock")), limit(20))
                .toList();
        assertThat(examinedBy(byBoth)).isLessThan(25);
        store("{_id: -1, qty: 1}");
        assertThatThrownBy(byBoth::get).hasMessageContaining("former name `qty`");
    }

    private int examinedBy(Supplier<?> work) {
        int examined = 0;
        for (BsonDocument command : commandsOf(() -> assertThat(work.get()).isNotNull())) {
            command.keySet().removeIf(key -> key.startsWith("$") || key.equals("lsid"));
            Document explained = odm.database().runCommand(new Document("explain", command));
            examined += explained.getEmbedded(List.of("executionStats", "totalDocsExamined"), Integer.class);
        }
        return examined;
    }
}
