package dev.urva.spring.internal.repository;

import static org.assertj.core.api.Assertions.assertThat;

import dev.urva.mongo.Odm;
import dev.urva.spring.UrvaRepository;
import dev.urva.test.TestDatabase;
import dev.urva.test.UrvaExtension;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.data.mongodb.core.mapping.Document;
import org.springframework.data.repository.NoRepositoryBean;

@ExtendWith(UrvaExtension.class)
class SharedCollectionTest {
    @Document("animals")
    abstract static class Animal {
        String id;
        String name = "Rex";
    }

    static class Cat extends Animal {}

    static class Dog extends Animal {}

    static class Puppy extends Dog {}

    @NoRepositoryBean
    interface Cats extends UrvaRepository<Cat, String> {
        List<Cat> deleteByName(String name);
    }

    @NoRepositoryBean
    interface Dogs extends UrvaRepository<Dog, String> {}

    @Test
    void theRepositoryOfASubclassDeletesOnlyItsOwn(TestDatabase test) {
        Odm odm = Repositories.odmOf(test);
        Cats cats = Repositories.of(odm, Cats.class);
        Dogs dogs = Repositories.of(odm, Dogs.class);
        dogs.saveAll(List.of(new Dog(), new Puppy()));
        cats.save(new Cat());
        assertThat(cats.deleteByName("Rex")).hasSize(1);

        cats.save(new Cat());
        dogs.deleteAll();
        assertThat(odm.database().getCollection("animals").distinct("_class", String.class))
                .containsExactly(Cat.class.getName());
    }
}
