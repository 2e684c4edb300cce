package dev.urva.integration.save;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Updates.inc;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.map;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static dev.urva.test.ValidationAssertions.assertInvalid;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.client.model.Updates;
import dev.urva.document.Doc;
import dev.urva.error.VersionConflictException;
import dev.urva.hook.Event;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Deployment;
import dev.urva.mongo.Model;
import dev.urva.schema.Schema;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.bson.Document;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A document writes only what its caller changed, whatever others have stored since it was loaded. */
@Tag(Deployment.MATRIX)
class StaleDocumentTest extends DatabaseTest {
    private Model<Doc> model;

    @BeforeEach
    void define() {
        Schema item = embedded().path("sku", string()).path("qty", int32()).build();
        model = model(numbered()
                .path("title", string())
                .path("views", int32().defaultValue(0))
                .path("prefs", map(int32()))
                .path(
                        "address",
                        subdocument(embedded()
                                .path("city", string())
                                .path("zip", string())
                                .path("land", string().defaultValue("x"))
                                .build()))
                .path("items", array(subdocument(item)).noDefault()));
    }

    @Test
    void aDefaultIsStoredOnlyWhereThePathIsStillAbsent() {
        store("{_id: 1}", "{_id: 2}");
        List<Doc> docs = model.find(empty()).toList();
        model.updateOne(eq(1), inc("views", 5));
        docs.forEach(doc -> model.save(doc.set("title", "t")));
        model.save(docs.get(0).set("title", "u"));
        assertStored("{_id: 1, views: 5, title: 'u'}", "{_id: 2, views: 0, title: 't'}");
    }

    @Test
    void twoCopiesCanEachBeginAnAbsentMapOrSubdocument() {
        store("{_id: 1, views: 0}");
        Doc one = first(model).set("prefs.a", 1).set("address.city", "c").set("address.land", "y");
        Doc two = first(model).set("prefs.b", 2).set("address.zip", "z");
        List.of(one, two).forEach(model::save);
        assertStored("{_id: 1, views: 0, prefs: {a: 1, b: 2}, address: {city: 'c', land: 'y', zip: 'z'}}");
    }

    @Test
    void anEditByPositionReachesItsElementOrNone() {
        store("{_id: 1, views: 0, items: [{sku: 'a', qty: 1}, {sku: 'b', qty: 1}, {sku: 'c', qty: 1}]}");
        Doc early = first(model).set("items.1.qty", 5);
        Doc late = first(model).set("items.1.qty", 9);
        things.updateOne(empty(), Updates.set("items.2.qty", 2));
        model.save(early);
        model.updateOne(empty(), Updates.popFirst("items"));
        assertThatThrownBy(() -> model.save(late)).isInstanceOf(VersionConflictException.class);
        assertStored("{_id: 1, views: 0, items: [{sku: 'b', qty: 5}, {sku: 'c', qty: 2}]}");
    }

    @Test
    void anEditInsideARemovedSubdocumentStoresNoFragment() {
        store("{_id: 1, views: 0, address: {city: 'c', land: 'x'}}");
        Doc doc = first(model).set("address.zip", "z");
        model.updateOne(empty(), Updates.unset("address"));
        assertThatThrownBy(() -> model.save(doc)).isInstanceOf(VersionConflictException.class);
        assertStored("{_id: 1, views: 0}");
    }

    @Test
    void concurrentPushesAllLand() throws Exception {
        store("{_id: 1, views: 0, items: []}");
        ExecutorService threads = Executors.newFixedThreadPool(4);
        try {
            List<Callable<Doc>> pushes = IntStream.range(0, 100)
                    .<Callable<Doc>>mapToObj(i -> () -> model.save(first(model).push("items", Map.of("qty", i))))
                    .toList();
            for (Future<Doc> push : threads.invokeAll(pushes)) {
                push.get();
            }
        } finally {
            threads.shutdownNow();
        }
        assertThat(stored().get(0).getList("items", Document.class))
                .hasSize(100)
                .doesNotHaveDuplicates();
    }

    @ParameterizedTest
    @ValueSource(strings = {"byName.k", "list.0", "one"})
    void aReplacedSubdocumentIsCheckedAndHooked(String path) {
        Schema login = embedded()
                .path("password", string().minLength(4).rewrittenOnSave())
                .pre(Event.SAVE, doc -> {
                    if (doc.isModified("password")) {
                        doc.set("password", "#" + doc.get("password"));
                    }
                })
                .build();
        Model<Doc> logins = odm.model(
                "Logins",
                numbered()
                        .collection("things")
                        .path("byName", map(subdocument(login)))
                        .path("list", array(subdocument(login)))
                        .path("one", subdocument(login))
                        .build());
        store(
                "{_id: 1, byName: {k: {password: '#', x: 1}}, list: [{password: '#', x: 1}], one: {password: '#', x: 1}}");
        Doc doc = first(logins).set(path, Map.of("password", "ab"));
        assertInvalid(() -> logins.save(doc)).onlyAt(path + ".password");
        logins.save(doc.set(path, Map.of("password", "long")));
        assertThat(first(logins).get(path + ".password")).isEqualTo("#long");
        assertThat(stored().get(0).toJson()).containsOnlyOnce("#long");
    }

    @Test
    void aValueThatIsSetIsStoredThoughItEqualsTheDefault() {
        store("{_id: 1}");
        Doc doc = first(model);
        model.updateOne(eq(1), inc("views", 5));
        assertThat(doc.set("views", 0).isModified("views")).isTrue();
        model.save(doc);
        assertStored("{_id: 1, views: 0}");
    }
}
