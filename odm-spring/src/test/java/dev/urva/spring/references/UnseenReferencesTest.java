package dev.urva.spring.references;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.Filters;
import com.mongodb.client.model.Projections;
import com.mongodb.client.model.Updates;
import dev.urva.error.StrictModeException;
import dev.urva.hook.Event;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.spring.SpringDataConventions;
import dev.urva.test.TestDatabase;
import dev.urva.test.UrvaExtension;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.Document;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.data.mongodb.core.mapping.DBRef;
import org.springframework.data.mongodb.core.mapping.DocumentReference;

/** A save keeps the references whose targets a load did not show. */
@ExtendWith(UrvaExtension.class)
class UnseenReferencesTest {
    public static class Topic {
        String id;
        boolean hidden;
        String name;

        @Override
        public boolean equals(Object other) {
            return this == other || (other instanceof Topic topic && name != null && name.equals(topic.name));
        }

        @Override
        public int hashCode() {
            return Objects.hashCode(name);
        }
    }

    record Slot(String name, @DocumentReference Topic topic) {}

    record Frozen(
            String id,
            String title,
            @DocumentReference Topic main,
            @DBRef Topic other,
            @DocumentReference List<Topic> list,
            @DocumentReference(lazy = true) List<Topic> lazy,
            @DocumentReference Set<Topic> set,
            @DocumentReference Map<String, Topic> map,
            List<Slot> slots) {}

    static class Mutable {
        String id;
        String title;

        @DocumentReference
        Topic main;

        @DBRef
        Topic other;

        @DocumentReference
        List<Topic> list;

        @DocumentReference(lazy = true)
        List<Topic> lazy;

        @DocumentReference
        Set<Topic> set;

        @DocumentReference
        Map<String, Topic> map;

        List<Slot> slots;
    }

    static class Line {
        String sku;
        int qty;

        @DocumentReference
        Topic topic;

        static Line of(String sku) {
            Line line = new Line();
            line.sku = sku;
            line.qty = 1;
            return line;
        }
    }

    static class Order {
        String id;
        List<Line> lines;
        List<Line> later;
    }

    private static final String STORED = """
            {_id: 'p', title: 't', main: 'hidden', other: {$ref: 'topic', $id: 'gone'}, list: ['a', 'hidden', 'b', 'gone'],
             lazy: ['a', 'hidden', 'b'], set: ['hidden', 'a'], map: {x: 'hidden', y: 'a'},
             slots: [{name: 'm', topic: 'a'}, {name: 'n', topic: 'hidden'}]}""";

    private Odm odm;
    private Model<Topic> topics;
    private MongoCollection<BsonDocument> posts;
    private boolean hides = true;

    @BeforeEach
    void open(TestDatabase test) {
        odm = Odm.builder(test.database())
                .conventions(SpringDataConventions.builder().build())
                .build();
        topics = odm.model(odm.schema(Topic.class)
                .pre(Event.FIND, query -> query.where(hides ? Filters.eq("hidden", false) : Filters.empty()))
                .build());
        Stream.of("a", "b", "c", "hidden")
                .forEach(id -> topics.create(Map.of("id", id, "hidden", id.equals("hidden"))));
        posts = test.database().getCollection("posts", BsonDocument.class);
        posts.insertOne(BsonDocument.parse(STORED));
    }

    private <T> Model<T> model(Class<T> type) {
        return odm.model(odm.schema(type).collection("posts").build());
    }

    private void assertChangedOnly(String changes) {
        BsonDocument expected = BsonDocument.parse(STORED);
        expected.putAll(BsonDocument.parse(changes));
        assertThat(posts.find().projection(Projections.exclude("_class")).first())
                .isEqualTo(expected);
    }

    private void edit(List<Topic> list, List<Topic> lazy, Set<Topic> set, Map<String, Topic> map, List<Slot> slots) {
        Topic added = topics.findById("c").orElseThrow();
        list.remove(0);
        list.add(added);
        lazy.remove(1);
        set.clear();
        map.remove("y");
        slots.remove(0);
    }

    private static final String EDITED =
            "{list: ['hidden', 'b', 'gone', 'c'], lazy: ['a', 'hidden'], set: ['hidden'], map: {x: 'hidden'}, slots: [{name: 'n', topic: 'hidden'}]}";

    @ParameterizedTest
    @ValueSource(classes = {Frozen.class, Mutable.class})
    <T> void aChangeOfAnotherFieldKeepsThem(Class<T> type) {
        Model<T> model = model(type);
        model.patch("p", Map.of("title", "u"));
        model.modify("p", same -> same);
        model.save(model.findById("p").orElseThrow());
        model.saveAll(model.find(Filters.empty()).toList());
        assertChangedOnly("{title: 'u'}");
    }

    @Test
    void anObjectKeepsThemAmongTheOnesThatChange() {
        Model<Mutable> model = model(Mutable.class);
        Mutable post = model.findById("p").orElseThrow();
        edit(post.list, post.lazy, post.set, post.map, post.slots);
        hides = false;
        model.save(model.save(post));
        assertChangedOnly(EDITED);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aRecordKeepsThemAmongTheOnesThatChange(boolean sharesItsId) {
        Model<Frozen> model = model(Frozen.class);
        Frozen post = model.findById("p").orElseThrow();
        Frozen copy = new Frozen(
                sharesItsId ? post.id() : "p",
                "t",
                post.main(),
                post.other(),
                new ArrayList<>(post.list()),
                new ArrayList<>(post.lazy()),
                new HashSet<>(post.set()),
                new HashMap<>(post.map()),
                new ArrayList<>(post.slots()));
        edit(copy.list(), copy.lazy(), copy.set(), copy.map(), copy.slots());
        hides = !sharesItsId;
        model.save(copy);
        assertChangedOnly(EDITED);
    }

    @Test
    void oneThatWasShownCanBeRemovedAfterItsTarget() {
        Model<Mutable> model = model(Mutable.class);
        Mutable post = model.findById("p").orElseThrow();
        topics.delete(post.list.remove(1));
        post.main = post.list.get(0);
        model.save(post);
        assertChangedOnly("{main: 'a', list: ['a', 'hidden', 'gone']}");
    }

    private Model<Order> orders() {
        posts.replaceOne(Filters.eq("p"), BsonDocument.parse("{lines: [{sku: 'tea', qty: 1, topic: 'hidden'}]}"));
        return model(Order.class);
    }

    private void assertOrder(String fields) {
        assertThat(posts.find().projection(Projections.exclude("_id", "_class")).first())
                .isEqualTo(BsonDocument.parse(fields));
    }

    @Test
    void oneStaysWithItsElementWhateverIsEdited() {
        Model<Order> orders = orders();
        Order order = orders.findById("p").orElseThrow();
        Line tea = order.lines.get(0);
        tea.sku = "green";
        tea.qty = 2;
        order.lines.add(0, Line.of("jam"));
        orders.save(order);
        assertOrder("{lines: [{sku: 'jam', qty: 1}, {sku: 'green', qty: 2, topic: 'hidden'}]}");
        order.later = List.of(order.lines.remove(1));
        orders.save(order);
        assertOrder("{lines: [{sku: 'jam', qty: 1}], later: [{sku: 'green', qty: 2, topic: 'hidden'}]}");
        tea.topic = topics.findById("a").orElseThrow();
        orders.save(order);
        tea.topic = null;
        orders.save(order);
        assertOrder("{lines: [{sku: 'jam', qty: 1}], later: [{sku: 'green', qty: 2}]}");
    }

    @Test
    void oneNeverPassesToAnotherElement() {
        Model<Order> orders = orders();
        assertThatThrownBy(() -> orders.patch("p", Map.of("lines", List.of(Map.of("sku", "jam", "qty", 1)))))
                .isInstanceOf(StrictModeException.class)
                .hasMessageContaining("`lines`");
        orders.modify("p", order -> {
            order.lines.get(0).qty = 2;
            order.lines.add(Line.of("jam"));
            return order;
        });
        assertOrder("{lines: [{sku: 'tea', qty: 2, topic: 'hidden'}, {sku: 'jam', qty: 1}]}");
        Order order = orders.findById("p").orElseThrow();
        order.lines.clear();
        order.lines.add(Line.of("tea"));
        orders.save(order);
        assertOrder("{lines: [{sku: 'tea', qty: 1}]}");
    }

    @Test
    void aRecordThatMayBeAnEditedElementIsRefused() {
        Model<Mutable> model = model(Mutable.class);
        Mutable post = model.findById("p").orElseThrow();
        post.slots.add(new Slot("o", null));
        model.save(post);
        post.slots.set(1, new Slot("renamed", null));
        assertThatThrownBy(() -> model.save(post)).isInstanceOf(StrictModeException.class);
        assertChangedOnly("{slots: [{name: 'm', topic: 'a'}, {name: 'n', topic: 'hidden'}, {name: 'o'}]}");
    }

    @ParameterizedTest
    @ValueSource(classes = {Frozen.class, Mutable.class})
    <T> void aReplacementOrAnInsertKeepsThem(Class<T> type) {
        Model<T> model = model(type);
        model.replaceOne(Filters.eq("p"), model.findById("p").orElseThrow());
        assertChangedOnly("{}");
        T post = model.findById("p").orElseThrow();
        model.delete(post);
        model.save(post);
        assertChangedOnly("{}");
    }

    @ParameterizedTest
    @ValueSource(classes = {Frozen.class, Mutable.class})
    <T> void aPatchRemovesThoseThatItSetsToNull(Class<T> type) {
        model(type).patch("p", Document.parse("{main: null, list: null}"));
        assertThat(posts.find().first()).doesNotContainKeys("main", "list").containsKey("other");
    }

    @Test
    void aSetKeepsBothOfTwoEqualTargets() {
        topics.updateMany(Filters.empty(), Updates.set("name", "same"));
        hides = false;
        assertThat(model(Mutable.class).patch("p", Map.of("title", "u")).orElseThrow().set)
                .hasSize(1);
        assertChangedOnly("{title: 'u'}");
    }

    @Test
    void aLoadedTargetWritesOnlyItsChanges() {
        Topic topic = model(Frozen.class).findById("p").orElseThrow().list().get(0);
        topics.updateOne(Filters.eq("a"), Updates.set("hidden", true));
        topics.save(topic);
        assertThat(topics.findById("a").orElseThrow().hidden).isTrue();
    }
}
