package dev.urva.integration.read;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Filters.gte;
import static com.mongodb.client.model.Filters.lt;
import static com.mongodb.client.model.Projections.exclude;
import static com.mongodb.client.model.Projections.include;
import static com.mongodb.client.model.Sorts.ascending;
import static com.mongodb.client.model.Sorts.descending;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.integration.support.Values.contents;
import static dev.urva.integration.support.Values.get;
import static dev.urva.integration.support.Values.with;
import static dev.urva.mongo.Options.limit;
import static dev.urva.mongo.Options.passing;
import static dev.urva.mongo.Options.populate;
import static dev.urva.mongo.Options.projection;
import static dev.urva.mongo.Options.sort;
import static dev.urva.mongo.Options.where;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.nested;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.client.model.Collation;
import dev.urva.annotation.CollectionName;
import dev.urva.annotation.RefPath;
import dev.urva.document.Doc;
import dev.urva.document.Ref;
import dev.urva.error.LimitExceededException;
import dev.urva.hook.Event;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.mongo.Model;
import dev.urva.mongo.Option;
import dev.urva.mongo.Options;
import dev.urva.test.NeedsRealServer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.Document;
import org.bson.codecs.pojo.annotations.BsonIgnore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The values are those of Mongoose, with its {@code perDocumentLimit} for a limit. */
class PopulateTest extends DatabaseTest {
    record User(
            Integer id,
            String name,
            Integer age,
            @BsonIgnore List<Post> posts,
            @BsonIgnore Long reads) {}

    record Post(
            Integer id,
            String title,
            Ref<User> by,
            List<Ref<User>> readers,
            String kind,
            @RefPath(value = "kind", idType = Integer.class) Ref<Object> on) {}

    static class MutableUser {
        Integer id;
        String name;
        Integer age;

        @BsonIgnore
        List<MutablePost> posts;

        @BsonIgnore
        Long reads;
    }

    static class MutablePost {
        Integer id;
        String title;
        Ref<MutableUser> by;
        List<Ref<MutableUser>> readers;
        String kind;

        @RefPath(value = "kind", idType = Integer.class)
        Ref<Object> on;
    }

    private static final Shape USER = Shape.of(
            User.class,
            MutableUser.class,
            () -> numbered().path("name", string()).path("age", int32()));
    private static final Shape POST = Shape.of(
            Post.class,
            MutablePost.class,
            () -> numbered()
                    .withoutVersionKey()
                    .path("title", string())
                    .path("by", int32().ref("User"))
                    .path("readers", array(int32().ref("User")))
                    .path("kind", string())
                    .path("on", int32().refPath("kind")));

    private Model<Object> users;
    private Model<Object> posts;

    private void open(Kind kind, Shape user, Shape post) {
        String prefix = kind == Kind.CLASS ? "Mutable" : "";
        users = user.options(schema -> schema.referrers("posts", prefix + "Post", "_id", "by"))
                .options(schema -> schema.referrerCount("reads", prefix + "Post", "_id", "readers"))
                .model(odm, kind, "User");
        posts = post.model(odm, kind, "Post");
        insert("users", "{_id: 1, name: 'a', age: 30}", "{_id: 2, name: 'b', age: 10}", "{_id: 3, name: 'c', age: 20}");
        insert(
                "posts",
                "{_id: 1, title: 'x', by: 2, readers: [1, 2, 9, 3], kind: '" + prefix + "Post', on: 1}",
                "{_id: 2, title: 'y', by: 2, readers: [3, 2], kind: '" + prefix + "User', on: 1}");
    }

    private void open(Kind kind) {
        open(kind, USER, POST);
    }

    private void insert(String collection, String... documents) {
        odm.database()
                .getCollection(collection)
                .insertMany(Stream.of(documents).map(Document::parse).toList());
    }

    private static List<Object> each(Object value, String list, String field) {
        return IntStream.range(0, ((List<?>) get(value, list)).size())
                .mapToObj(i -> get(value, list + "." + i + "." + field))
                .toList();
    }

    private String readers(Option.Find option, Option.Find... more) {
        List<Object> found = new ArrayList<>();
        assertThat(namesOf(() ->
                        posts.find(empty(), populate("readers", option, more)).forEach(found::add)))
                .containsExactly("find", "find");
        return found.stream()
                .map(post -> each(post, "readers", "name"))
                .toList()
                .toString();
    }

    @ParameterizedTest
    @EnumSource
    void anArrayIsMatchedSortedAndLimitedForEachDocument(Kind kind) {
        open(kind);
        assertThat(readers(where(gte("age", "20")))).isEqualTo("[[a, c], [c]]");
        assertThat(readers(sort(ascending("age")))).isEqualTo("[[b, c, a], [b, c]]");
        assertThat(readers(sort(ascending("age")), limit(2))).isEqualTo("[[b, c], [b, c]]");
        assertThat(readers(limit(2))).isEqualTo("[[a, b], [c, b]]");
        assertThat(get(first(posts, populate("by", where(gte("age", 20)))), "by"))
                .isNull();
    }

    @ParameterizedTest
    @EnumSource
    void aSaveKeepsTheIdsThatAreNotShown(Kind kind) {
        open(kind);
        Object saved = posts.save(with(
                first(posts, populate("readers", where(eq("age", 30))), populate("by", where(eq("age", 30)))),
                "title",
                "z"));
        assertThat(odm.database().getCollection("posts").find().first())
                .containsEntry("readers", List.of(1, 2, 9, 3))
                .containsEntry("by", 2)
                .containsEntry("title", "z");
        assertThat((List<?>) get(posts.populate(saved, "readers"), "readers")).hasSize(4);
    }

    @Test
    void aPushAddsToAllIdsAndAPositionIsRefused() {
        open(Kind.DOC);
        Doc post = (Doc) first(posts, populate("readers", limit(1)));
        assertThatThrownBy(() -> post.set("readers.0", 3)).hasMessageContaining("position is ambiguous");
        posts.save(post.push("readers", 2));
        assertThat(get(first(posts), "readers")).isEqualTo(List.of(1, 2, 9, 3, 2));
    }

    @ParameterizedTest
    @EnumSource
    void valuesAtHandArePopulated(Kind kind) {
        open(kind);
        Object made = with(
                posts.newDocument(Map.of("_id", 3)),
                "by",
                kind.either(1, users.findById(1).orElseThrow()));
        List<Object> all = posts.populate(List.of(first(posts), made), "by");
        assertThat(all).map(post -> get(post, "by.name")).containsExactly("b", "a");
    }

    @ParameterizedTest
    @EnumSource
    void aHookPopulatesAndWhatIsPassedReachesTheTargets(Kind kind) {
        open(
                kind,
                USER.pre(Event.FIND, query -> query.where(lt("age", query.passed("below")))),
                POST.pre(Event.FIND_ONE, query -> query.with(populate("by"))));
        assertThat(get(first(posts, passing("below", 15)), "by.name")).isEqualTo("b");
        assertThat(get(first(posts, passing("below", 5)), "by")).isNull();
    }

    @ParameterizedTest
    @EnumSource
    void hooksThatPopulateInACircleAreStopped(Kind kind) {
        open(
                kind,
                USER.pre(Event.FIND, query -> query.with(populate("posts"))),
                POST.pre(Event.FIND, query -> query.with(populate("by"))));
        assertThatThrownBy(() -> posts.find(empty()).toList()).isInstanceOf(LimitExceededException.class);
    }

    @ParameterizedTest
    @EnumSource
    void referrersAndTheirNumber(Kind kind) {
        open(kind);
        assertThat(get(first(users), "posts")).isNull();
        List<Object> found = new ArrayList<>();
        assertThat(namesOf(() -> users.find(empty(), populate("posts", sort(descending("title"))), populate("reads"))
                        .forEach(found::add)))
                .hasSize(3);
        assertThat(found).map(user -> each(user, "posts", "title")).hasToString("[[], [y, x], []]");
        assertThat(found).map(user -> get(user, "reads")).containsExactly(1L, 2L, 2L);
        Object user = users.populate(found.get(1), "posts", limit(1), populate("by"));
        assertThat(each(user, "posts", "by.name")).containsExactly("b");
        assertThat(users.toJson(user)).doesNotContain("posts");
        assertThat(users.toJson(user, Doc.Include.VIRTUALS))
                .contains("\"posts\": [{\"_id\": 1, \"title\": \"x\", \"by\": {\"_id\": 2,", "\"reads\": 2");
        users.save(with(user, "age", 11));
        assertThat(odm.database().getCollection("users").find(eq(2)).first()).containsOnlyKeys("_id", "name", "age");
    }

    @ParameterizedTest
    @EnumSource
    void anotherPathNamesTheModel(Kind kind) {
        open(kind);
        insert("posts", "{_id: 3, on: 1}");
        List<Object> found = posts.find(empty(), populate("on")).toList();
        assertThat(List.of(get(found.get(0), "on.title"), get(found.get(1), "on.name"), get(found.get(2), "on")))
                .containsExactly("x", "a", 1);
        insert("posts", "{_id: 4, on: 1, kind: 'Nope'}");
        assertThatThrownBy(() -> posts.findById(4, populate("on"))).hasMessageContaining("No model is named `Nope`");
    }

    @Test
    void elementsWithOneIdLeadToTheirOwnModels() {
        open(Kind.DOC);
        Model<Doc> feeds = model(numbered()
                .path(
                        "items",
                        array(subdocument(embedded()
                                .path("kind", string())
                                .path("on", int32().refPath("kind"))
                                .build()))));
        store("{_id: 1, items: [{kind: 'User', on: 1}, {kind: 'Post', on: 1}]}");
        Doc feed = first(feeds, populate("items.on"), projection(include("_id")));
        assertThat(List.of(feed.get("items.0.on.name"), feed.get("items.1.on.title")))
                .containsExactly("a", "x");
    }

    @Test
    void aPathThatIsHiddenOrNotProjectedIsLoadedForIt() {
        open(
                Kind.DOC,
                USER,
                POST.forDoc(schema -> schema.path("editor", int32().ref("User").select(false))
                        .path(
                                "secret",
                                nested(fields -> fields.path("owner", int32().ref("User")))
                                        .select(false))));
        posts.updateOne(eq(1), set("editor", 1));
        assertThat(get(first(posts, populate("editor")), "editor.name")).isEqualTo("a");
        assertThat(get(first(posts, populate("by"), projection(include("title"))), "by.name"))
                .isEqualTo("b");
        assertThat(get(first(posts, populate("by"), projection(exclude("by"))), "by.name"))
                .isEqualTo("b");
        assertThat(contents(get(first(posts, populate("by", projection(include("name")))), "by")))
                .isEqualTo(Map.of("_id", 2, "name", "b"));
        assertThatThrownBy(() -> first(posts, populate("secret.owner"))).hasMessageContaining("`secret` is not loaded");
        assertThatThrownBy(() -> posts.populate(first(posts), "editor")).hasMessageContaining("was not loaded");
    }

    @ParameterizedTest
    @EnumSource
    void rulesSeeAllIds(Kind kind) {
        open(kind);
        posts.schema().path("readers").validate(readers -> ((List<?>) readers).size() == 4);
        assertThat(posts.validateSync(first(posts, populate("readers", limit(1))))
                        .errors())
                .isEmpty();
    }

    @ParameterizedTest
    @EnumSource
    void aHooksLimitCannotCutTheFindOfManyDocuments(Kind kind) {
        open(kind, USER.pre(Event.FIND, query -> query.with(limit(1))), POST);
        assertThatThrownBy(() -> first(posts, populate("readers"))).hasMessageContaining("populating");
    }

    @Test
    @NeedsRealServer("collations")
    void referrersThatACollationBlursAreRefused() {
        open(Kind.DOC, USER.options(schema -> schema.referrerCount("namesakes", "Post", "name", "title")), POST);
        insert("users", "{_id: 4, name: 'A'}");
        assertThatThrownBy(() -> users.find(
                                empty(),
                                populate(
                                        "namesakes",
                                        Options.collation(
                                                Collation.builder().locale("en").build())))
                        .toList())
                .hasMessageContaining("may take for one");
    }

    @CollectionName("users")
    record Name(Integer id, String name) {}

    @CollectionName("posts")
    record Byline(Integer id, Ref<Name> by) {}

    @Test
    void aClassSelectsByReferringToASmallerOne() {
        open(Kind.RECORD);
        assertThat(first(odm.model(Byline.class), populate("by")).by().get()).contains(new Name(2, "b"));
    }
}
