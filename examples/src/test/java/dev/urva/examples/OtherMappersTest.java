package dev.urva.examples;

import static org.assertj.core.api.Assertions.assertThat;

import com.mongodb.client.MongoCollection;
import dev.morphia.Datastore;
import dev.morphia.Morphia;
import dev.morphia.annotations.Entity;
import dev.morphia.annotations.Id;
import dev.urva.mongo.Model;
import dev.urva.test.TestDatabase;
import dev.urva.test.UrvaExtension;
import java.math.BigDecimal;
import java.util.List;
import org.bson.Document;
import org.bson.types.ObjectId;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.data.mongodb.core.MongoTemplate;

/** Documents that Spring Data and Morphia wrote, with their default settings, load and save back with nothing lost. */
@ExtendWith(UrvaExtension.class)
class OtherMappersTest {
    sealed interface Pet {}

    @Entity
    static final class Dog implements Pet {
        int tricks = 2;
        String chip = "unmapped";
    }

    record SpringOwner(String id, String name, BigDecimal balance, List<Pet> pets, SpringHome home, String unmapped) {}

    record SpringHome(String id, String city) {}

    @Entity("owners")
    static final class MorphiaOwner {
        @Id
        ObjectId id;

        String name = "Ada";
        BigDecimal balance = new BigDecimal("1.50");
        List<Dog> pets = List.of(new Dog());
        String unmapped = "kept";
    }

    /** The same data as an Urva application would map it. */
    interface Ours {
        sealed interface Animal {}

        record Dog(int tricks) implements Animal {}

        record Home(String id, String city) {}

        record Owner(String id, String name, BigDecimal balance, List<Animal> pets, Home home) {}
    }

    private static Ours.Owner editAndCompare(TestDatabase test) {
        MongoCollection<Document> plain = test.database().getCollection("owners");
        Document expected = plain.find().first();
        Model<Ours.Owner> owners = test.odm().model(Ours.Owner.class);
        Ours.Owner owner = owners.findById(expected.get("_id").toString()).orElseThrow();
        assertThat(owner.pets()).containsExactly(new Ours.Dog(2));
        assertThat(owner.balance()).isEqualTo("1.50");
        owners.save(owner);
        assertThat(plain.find()).containsExactly(expected);
        owners.save(new Ours.Owner(owner.id(), "Grace", owner.balance(), List.of(new Ours.Dog(3)), owner.home()));
        expected.append("name", "Grace").getList("pets", Document.class).get(0).put("tricks", 3);
        assertThat(plain.find()).containsExactly(expected);
        return owner;
    }

    @Test
    void springData(TestDatabase test) {
        MongoTemplate spring = new MongoTemplate(test.client(), test.database().getName());
        spring.insert(
                new SpringOwner(
                        null, "Ada", new BigDecimal("1.50"), List.of(new Dog()), new SpringHome("h", "Bogor"), "kept"),
                "owners");
        assertThat(test.database().getCollection("owners").find().first()).containsKey("_class");
        assertThat(editAndCompare(test).home()).isEqualTo(new Ours.Home("h", "Bogor"));
        assertThat(spring.findAll(SpringOwner.class, "owners"))
                .extracting(SpringOwner::name)
                .containsExactly("Grace");
    }

    @Test
    void morphia(TestDatabase test) {
        Datastore morphia =
                Morphia.createDatastore(test.client(), test.database().getName());
        morphia.save(new MorphiaOwner());
        assertThat(test.database().getCollection("owners").find().first()).containsKey("_t");
        editAndCompare(test);
        assertThat(morphia.find(MorphiaOwner.class).first().name).isEqualTo("Grace");
    }
}
