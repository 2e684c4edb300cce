package dev.urva.spring.references;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.client.MongoClient;
import com.mongodb.client.model.Filters;
import dev.urva.error.ValidationException;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.mongo.Options;
import dev.urva.spring.Apps;
import dev.urva.spring.SpringDataConventions;
import dev.urva.test.TestDatabase;
import dev.urva.test.UrvaExtension;
import jakarta.validation.constraints.AssertTrue;
import jakarta.validation.constraints.Size;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.dao.DataRetrievalFailureException;
import org.springframework.data.mongodb.core.mapping.DBRef;
import org.springframework.data.mongodb.core.mapping.DocumentReference;

/** {@code @DBRef} and {@code @DocumentReference}, on a model with no application around it. */
@ExtendWith(UrvaExtension.class)
class ReferencesTest {
    public static class Role {
        String id;
        String name;

        public String getId() {
            return id;
        }

        public String getName() {
            return name;
        }

        @Override
        public boolean equals(Object other) {
            return other instanceof Role role && Objects.equals(name, role.getName());
        }

        @Override
        public int hashCode() {
            return Objects.hashCode(name);
        }
    }

    static class User {
        String id;
        String name;

        @DBRef
        @Size(max = 3)
        HashSet<Role> roles;

        @DocumentReference
        User partner;

        @DBRef(lazy = true)
        Role favourite;

        @DocumentReference(lazy = true)
        List<User> friends;

        @DocumentReference
        Map<String, Role> byTeam;

        @AssertTrue
        boolean isNoGuest() {
            return !"picky".equals(name) || !favourite.getName().equals("guest");
        }
    }

    record Author(String id, String name) {
        Author {
            requireNonNull(name);
        }
    }

    record Book(String id, @DBRef Author author, Author sample) {
        Book {
            requireNonNull(author);
        }
    }

    private final List<String> finds = new CopyOnWriteArrayList<>();
    private MongoClient client;
    private Odm odm;
    private Model<User> users;

    @BeforeEach
    void open(TestDatabase test) {
        client = Apps.watchedClient(test, event -> {
            if (event.getCommandName().equals("find")) {
                finds.add(event.getCommand().getString("find").getValue());
            }
        });
        odm = Odm.builder(client.getDatabase(test.database().getName()))
                .client(client)
                .checking(Options.enforceSchema())
                .conventions(SpringDataConventions.builder().build())
                .build();
        users = odm.model(User.class);
    }

    @AfterEach
    void close() {
        client.close();
    }

    private Role role(String name) {
        Role role = new Role();
        role.name = name;
        return odm.model(Role.class).save(role);
    }

    private User user(Consumer<User> fill) {
        User user = new User();
        fill.accept(user);
        return users.save(user);
    }

    private User loaded(User user) {
        return users.findById(user.id).orElseThrow();
    }

    @Test
    void targetsAreLoadedWithOneQueryForAllResults() {
        for (int i = 0; i < 20; i++) {
            Role role = role("r" + i);
            user(user -> {
                user.roles = new HashSet<>(Set.of(role));
                user.byTeam = Map.of("a", role);
            });
        }
        finds.clear();
        assertThat(users.find(Filters.empty()).toList()).hasSize(20).allSatisfy(user -> {
            assertThat(user.roles).containsExactly(user.byTeam.get("a"));
            assertThat(user.byTeam.get("a")).isExactlyInstanceOf(Role.class);
        });
        assertThat(finds).containsExactly("user", "role");
    }

    @Test
    void aSetLosesJustTheTargetsThatWereRemoved() {
        List<Role> roles = Stream.of("a", "b", "c").map(this::role).toList();
        User user = loaded(user(each -> each.roles = new HashSet<>(roles)));
        user.roles.retainAll(roles.subList(0, 1));
        assertThat(loaded(users.save(user)).roles).containsExactly(roles.get(0));
    }

    @Test
    void aCycleGivesTheSameObjects() {
        User ada = user(user -> user.name = "Ada");
        ada.partner = user(user -> user.partner = ada);
        User again = loaded(users.save(ada));
        assertThat(again.name).isEqualTo("Ada");
        assertThat(again.partner.partner).isSameAs(again);
    }

    @Test
    void aLongChainLoadsWithoutFillingTheStack() {
        User last = user(user -> {});
        for (int i = 0; i < 300; i++) {
            User previous = last;
            last = user(user -> user.partner = previous);
        }
        User head = loaded(last);
        assertThat(Stream.iterate(head, user -> user.partner).limit(100))
                .allMatch(user -> user.getClass() == User.class);
    }

    @Test
    void aLazyTargetIsLoadedOnFirstUseAndNotByASave() {
        Role admin = role("admin");
        User friend = user(user -> user.name = "Grace");
        User saved = user(user -> {
            user.favourite = admin;
            user.friends = List.of(friend);
        });
        finds.clear();
        User user = loaded(saved);
        user.name = "Ada";
        users.save(user);
        assertThat(user.favourite.getId()).isEqualTo(admin.id);
        assertThat(finds).containsExactly("user");
        assertThat(user.favourite.getName()).isEqualTo("admin");
        user.friends.add(user);
        assertThat(loaded(users.save(user)).friends)
                .extracting(each -> each.name)
                .containsExactly("Grace", "Ada");
    }

    @Test
    void aTargetThatIsGoneIsNullOrLeftOut() {
        Role gone = role("gone");
        User partner = user(user -> {});
        User saved = user(user -> {
            user.roles = new HashSet<>(Set.of(gone));
            user.favourite = gone;
            user.partner = partner;
        });
        odm.model(Role.class).deleteMany(Filters.empty());
        users.deleteOne(Filters.eq(partner.id));
        User user = loaded(saved);
        assertThat(user.roles).isEmpty();
        assertThat(user.partner).isNull();
        assertThatThrownBy(user.favourite::getName)
                .isInstanceOf(DataRetrievalFailureException.class)
                .hasMessageContaining(gone.id);
    }

    @Test
    void aTargetMustBeSavedFirst() {
        assertThatThrownBy(() -> user(user -> user.favourite = new Role()))
                .isInstanceOfSatisfying(
                        ValidationException.class,
                        e -> assertThat(e.errors().get("favourite").reason()).hasMessageContaining("save that first"));
    }

    @Test
    void aPatchTakesAnIdAndARuleSeesItsTarget() {
        Role admin = role("admin");
        User picky = user(user -> {
            user.name = "picky";
            user.favourite = role("editor");
        });
        assertThatThrownBy(() -> users.patch(picky.id, Map.of("favourite", role("guest").id)))
                .isInstanceOf(ValidationException.class);
        users.patch(picky.id, Map.of("favourite", Map.of("id", admin.id)));
        assertThat(Apps.stored(odm.database(), "user").get(0).get("favourite"))
                .isEqualTo(BsonDocument.parse("{$ref: 'role', $id: {$oid: '" + admin.id + "'}}"));
    }

    @Test
    void recordsThatCheckTheirArgumentsGetRealTargets() {
        Author ada = odm.model(Author.class).save(new Author(null, "Ada"));
        Model<Book> books = odm.model(Book.class);
        Book book = books.save(new Book(null, ada, null));
        books.save(new Book(book.id(), ada, ada));
        assertThat(books.findOne(Filters.and(Filters.eq("author", ada), Filters.eq("sample", ada))))
                .contains(new Book(book.id(), ada, ada));
    }
}
