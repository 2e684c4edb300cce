package dev.urva.spring.internal.repository;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.client.MongoDatabase;
import dev.urva.error.StoredValueException;
import dev.urva.error.StrictModeException;
import dev.urva.error.UniqueViolationException;
import dev.urva.error.ValidationException;
import dev.urva.mongo.Options;
import dev.urva.spring.Apps;
import dev.urva.spring.UrvaRepository;
import dev.urva.test.TestDatabase;
import dev.urva.test.UrvaExtension;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import java.util.List;
import java.util.Map;
import org.bson.BsonDocument;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.dao.DuplicateKeyException;
import org.springframework.dao.OptimisticLockingFailureException;
import org.springframework.data.annotation.Version;
import org.springframework.data.domain.Sort;
import org.springframework.data.mongodb.core.index.Indexed;
import org.springframework.data.mongodb.core.mapping.Field;
import org.springframework.data.mongodb.repository.Query;
import org.springframework.data.mongodb.repository.Update;

/** What a repository does that Spring Data's does not. */
@ExtendWith(UrvaExtension.class)
class RepositoryTest {
    static class Item {
        String id;

        @NotBlank
        @Indexed(unique = true)
        String name;

        @Min(0)
        int stock;

        @Field("other")
        String text;

        @Field("third")
        String other;

        @Version
        Long version;

        static Item of(String name, int stock) {
            Item item = new Item();
            item.name = name;
            item.stock = stock;
            return item;
        }
    }

    record Stock(String name, int stock) {}

    interface Items extends UrvaRepository<Item, String> {
        @Update("{$inc: {stock: ?1}}")
        long findAndRestockById(String id, int by);

        @Query(value = "{}", fields = "{name: 1}")
        List<Item> names();

        List<Stock> findStockBy();

        List<Item> findByOther(String other);

        long countByStockGreaterThanAndStockLessThan(int low, int high);

        long deleteTop2ByOrderByStockDesc();
    }

    private Items items;
    private MongoDatabase database;

    @BeforeEach
    void open(TestDatabase test) {
        items = Repositories.of(Repositories.odmOf(test), Items.class);
        database = test.database();
    }

    @Test
    void everyWriteObeysTheConstraints() {
        Item tea = items.save(Item.of("tea", 1));
        List<BsonDocument> before = Apps.stored(database, "item");
        assertThat(List.<Runnable>of(
                        () -> items.save(Item.of(" ", 1)),
                        () -> items.insert(Item.of("jam", -1)),
                        () -> items.saveAll(List.of(Item.of("jam", 1), Item.of("", 1))),
                        () -> items.findAndRestockById(tea.id, -2),
                        () -> items.patch(tea.id, Map.of("stock", -1)),
                        () -> items.modify(tea.id, item -> {
                            item.name = null;
                            return item;
                        })))
                .allSatisfy(write -> assertThatThrownBy(write::run).isInstanceOf(ValidationException.class));
        assertThat(Apps.stored(database, "item")).isEqualTo(before);
        assertThat(items.findAndRestockById(tea.id, -1)).isOne();
    }

    @Test
    void conflictsAreSpringsExceptions() {
        Item tea = items.save(Item.of("tea", 1));
        assertThatThrownBy(() -> items.insert(List.of(Item.of("jam", 1), Item.of("tea", 1))))
                .isInstanceOf(DuplicateKeyException.class)
                .hasCauseInstanceOf(UniqueViolationException.class);
        assertThatThrownBy(() -> items.patch(tea.id, Map.of("name", "jam"))).isInstanceOf(DuplicateKeyException.class);
        assertThat(items.patch(tea.id, Map.of("stock", 2, "version", 0), Options.onlyPaths("stock"))
                        .orElseThrow()
                        .version)
                .isOne();
        assertThatThrownBy(() -> items.patch(tea.id, Map.of("stock", 3, "version", 0)))
                .isInstanceOf(OptimisticLockingFailureException.class);
    }

    @Test
    void aSaveKeepsWhatTheClassDoesNotMap() {
        database.getCollection("item")
                .insertOne(
                        org.bson.Document.parse("{_id: 'a', name: 'tea', version: {$numberLong: '0'}, legacy: true}"));
        items.save(items.findById("a").orElseThrow());
        assertThat(Apps.stored(database, "item"))
                .containsExactly(BsonDocument.parse(
                        "{_id: 'a', name: 'tea', version: {$numberLong: '1'}, legacy: true, stock: 0, _class: '"
                                + Item.class.getName() + "'}"));
    }

    @Test
    void aPartlyLoadedEntityCannotBeSaved() {
        items.save(Item.of("tea", 5));
        Item part = items.names().get(0);
        assertThat(part.stock).isZero();
        assertThatThrownBy(() -> items.save(part)).hasMessageContaining("without some of its fields");
    }

    @Test
    void aProjectionLoadsOnlyItsOwnFields() {
        database.getCollection("item").insertOne(org.bson.Document.parse("{name: 'tea', version: 'unreadable'}"));
        assertThat(items.findStockBy()).containsExactly(new Stock("tea", 0));
        database.getCollection("item").insertOne(org.bson.Document.parse("{name: 'jam', stock: 'many'}"));
        assertThatThrownBy(items::findStockBy)
                .isInstanceOf(StoredValueException.class)
                .hasMessageContaining("`stock`");
    }

    @Test
    void aMethodsNameMeansTheJavaField() {
        Item tea = Item.of("tea", 1);
        tea.text = "a";
        tea.other = "b";
        items.save(tea);
        assertThat(items.findByOther("a")).isEmpty();
        assertThat(items.findByOther("b")).hasSize(1);
    }

    @Test
    void aPathMayComeTwiceAndADeleteKeepsItsLimit() {
        items.saveAll(List.of(Item.of("a", 2), Item.of("b", 1), Item.of("c", 3)));
        assertThat(items.countByStockGreaterThanAndStockLessThan(1, 3)).isOne();
        assertThat(items.deleteTop2ByOrderByStockDesc()).isEqualTo(2);
        assertThat(items.findStockBy()).containsExactly(new Stock("b", 1));
    }

    @Test
    void aSortByAnUnknownPropertyIsRefused() {
        assertThatThrownBy(() -> items.findAll(Sort.by("nmae")))
                .isInstanceOf(StrictModeException.class)
                .hasMessageContaining("nmae");
    }
}
