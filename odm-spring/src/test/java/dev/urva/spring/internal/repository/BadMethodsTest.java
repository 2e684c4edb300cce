package dev.urva.spring.internal.repository;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.urva.spring.UrvaRepository;
import dev.urva.spring.internal.error.SetupException;
import dev.urva.test.TestDatabase;
import dev.urva.test.UrvaExtension;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.data.annotation.Transient;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.ScrollPosition;
import org.springframework.data.domain.Window;
import org.springframework.data.mongodb.core.mapping.DBRef;
import org.springframework.data.mongodb.repository.Aggregation;
import org.springframework.data.mongodb.repository.Query;
import org.springframework.data.mongodb.repository.Tailable;
import org.springframework.data.mongodb.repository.Update;
import org.springframework.data.repository.NoRepositoryBean;

/** What is wrong with a method is told when its repository is made. */
@ExtendWith(UrvaExtension.class)
class BadMethodsTest {
    record Item(
            String id,
            String name,
            int stock,
            @Transient String draft,
            @DBRef Item parent) {}

    record Misnamed(String title) {}

    interface Untitled {
        String getTitle();
    }

    @Retention(RetentionPolicy.RUNTIME)
    @interface Fault {
        String value();
    }

    @NoRepositoryBean
    interface Items extends UrvaRepository<Item, String> {}

    @Fault("No property 'colour'")
    interface Case1 extends Items {
        List<Item> findByColour(String colour);
    }

    @Fault("no parameter for `stock`")
    interface Case2 extends Items {
        List<Item> findByNameAndStock(String name);
    }

    @Fault("nothing uses its parameter ?1")
    interface Case3 extends Items {
        List<Item> findByName(String name, int stock);
    }

    @Fault("needs text")
    interface Case4 extends Items {
        List<Item> findByStockContaining(String text);
    }

    @Fault("IgnoreCase goes with text")
    interface Case5 extends Items {
        List<Item> findByStockIgnoreCase(int stock);
    }

    @Fault("needs a boolean")
    interface Case6 extends Items {
        List<Item> findByNameTrue();
    }

    @Fault("Instant is no type of argument")
    interface Case7 extends Items {
        List<Item> findByStock(Instant at);
    }

    @Fault("`draft` is not in the schema")
    interface Case8 extends Items {
        List<Item> findByDraft(String draft);
    }

    @Fault("`draft` is not in the schema")
    interface Case9 extends Items {
        List<Item> findByOrderByDraft();
    }

    @Fault("leads through a reference")
    interface Case10 extends Items {
        List<Item> findByParentName(String name);
    }

    @Fault("a count returns")
    interface Case11 extends Items {
        String countByName(String name);
    }

    @Fault("exists returns")
    interface Case12 extends Items {
        long existsByName(String name);
    }

    @Fault("neither the entity nor a projection")
    interface Case13 extends Items {
        List<String> findByName(String name);
    }

    @Fault("Misnamed.title is no property")
    interface Case14 extends Items {
        List<Misnamed> findByName(String name);
    }

    @Fault("Untitled.title is no property")
    interface Case15 extends Items {
        List<Untitled> findByName(String name);
    }

    @Fault("Pageable")
    interface Case16 extends Items {
        Page<Item> findByName(String name);
    }

    @Fault("Window is not supported")
    interface Case17 extends Items {
        Window<Item> findByName(String name, ScrollPosition position);
    }

    @Fault("@Tailable is not supported")
    interface Case18 extends Items {
        @Tailable
        List<Item> findBy();
    }

    @Fault("no valid JSON")
    interface Case19 extends Items {
        @Query("{name: ?0")
        List<Item> unclosed(String name);
    }

    @Fault("no single JSON object")
    interface Case20 extends Items {
        @Query("{name: 1}, x: {}")
        List<Item> trailing();
    }

    @Fault("no parameter for ?1")
    interface Case21 extends Items {
        @Query("{name: ?1}")
        List<Item> beyond(String name);
    }

    @Fault("JavaScript")
    interface Case22 extends Items {
        @Query("{$where: 'this.name == ?0'}")
        List<Item> code(String name);
    }

    @Fault("makes an operator")
    interface Case23 extends Items {
        @Query("{name: ?#{[0] ?: {$exists: true}}}")
        List<Item> operator(String name);
    }

    @Fault("part of a record")
    interface Case24 extends Items {
        @Query(value = "{}", fields = "{name: 1}")
        List<Item> part();
    }

    @Fault("`nmae`")
    interface Case25 extends Items {
        @Update("{$set: {nmae: ?1}}")
        void findByName(String name, String other);
    }

    @Fault("an update returns a count")
    interface Case26 extends Items {
        @Update("{$inc: {stock: 1}}")
        Item findByName(String name);
    }

    @Fault("the nearest is `name`")
    interface Case27 extends Items {
        @Query("{$or: [{nmae: ?0}]}")
        List<Item> misspelt(String name);
    }

    @Fault("asStored(..) in a default method, with model()")
    interface Case28 extends Items {
        @Query(value = "{}", sort = "{stcok: 1}")
        List<Item> sorted();
    }

    @Fault("`nmae` is not in the schema")
    interface Case29 extends Items {
        @Query(value = "{}", fields = "{nmae: 0}")
        List<Item> without();
    }

    @Fault("`nmae` is not in the schema")
    interface Case30 extends Items {
        @Update("{$rename: {name: 'nmae'}}")
        void findByName(String name);
    }

    @Fault("`nmae` is not in the schema")
    interface Case31 extends Items {
        @Aggregation("{$match: {nmae: ?0}}")
        List<Item> matching(String name);
    }

    @Fault("past the rules of its model")
    interface Case32 extends Items {
        @Aggregation("{$merge: 'item'}")
        List<Item> merged();
    }

    static Stream<Class<?>> repositories() {
        return Stream.of(BadMethodsTest.class.getDeclaredClasses())
                .filter(type -> type.isAnnotationPresent(Fault.class));
    }

    @ParameterizedTest
    @MethodSource("repositories")
    void theMethodAndTheCauseAreNamed(Class<?> repository, TestDatabase test) {
        assertThatThrownBy(() -> Repositories.of(Repositories.odmOf(test), repository))
                .cause()
                .isInstanceOf(SetupException.class)
                .hasMessageContainingAll(
                        repository.getSimpleName() + "." + repository.getDeclaredMethods()[0].getName(),
                        repository.getAnnotation(Fault.class).value());
    }
}
