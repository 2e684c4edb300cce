package dev.urva.integration.hook;

import static com.mongodb.client.model.Filters.empty;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.map;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.urva.error.UniqueViolationException;
import dev.urva.hook.Event;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.mongo.Model;
import dev.urva.schema.ClassSchema;
import dev.urva.schema.Schema;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.bson.Document;
import org.bson.codecs.pojo.annotations.BsonId;
import org.junit.jupiter.api.Test;

/** The hooks of embedded objects run in the same order, and with the same effect, in each kind of value. */
class EmbeddedHooksTest extends DatabaseTest {
    record Leaf(String name) {}

    record Branch(String name, List<Leaf> leaves) {}

    record Tree(@BsonId int id, Map<String, Branch> branches) {}

    static class MutableLeaf {
        String name;
    }

    static class MutableBranch {
        String name;
        Set<MutableLeaf> leaves;
    }

    static class MutableTree {
        @BsonId
        int id;

        Map<String, MutableBranch> branches;
    }

    private final List<String> calls = new ArrayList<>();

    private String noted(String step, String name) {
        calls.add(step + " " + name);
        return name.toUpperCase(Locale.ROOT);
    }

    private Model<?> documents() {
        Consumer<Schema.Builder> hooks = builder -> builder.path("name", string())
                .pre(Event.VALIDATE, doc -> noted("validate", doc.get("name", String.class)))
                .post(Event.VALIDATE, doc -> noted("valid", doc.get("name", String.class)))
                .pre(Event.SAVE, doc -> doc.set("name", noted("save", doc.get("name", String.class))))
                .post(Event.SAVE, doc -> noted("saved", doc.get("name", String.class)));
        Schema branch = embedded()
                .plugin(hooks)
                .path("leaves", array(subdocument(embedded().plugin(hooks).build())))
                .build();
        return model(numbered().withoutVersionKey().path("branches", map(subdocument(branch))));
    }

    private <T, E> void hook(
            ClassSchema.Builder<T> builder, Class<E> type, Function<E, String> name, BiFunction<E, String, E> rename) {
        builder.pre(Event.VALIDATE, type, each -> {
                    noted("validate", name.apply(each));
                    return each;
                })
                .post(Event.VALIDATE, type, each -> noted("valid", name.apply(each)))
                .pre(Event.SAVE, type, each -> rename.apply(each, noted("save", name.apply(each))))
                .post(Event.SAVE, type, each -> noted("saved", name.apply(each)));
    }

    private Model<Tree> records() {
        ClassSchema.Builder<Tree> builder = ClassSchema.builder(Tree.class).collection("things");
        hook(builder, Leaf.class, Leaf::name, (leaf, name) -> new Leaf(name));
        hook(builder, Branch.class, Branch::name, (branch, name) -> new Branch(name, branch.leaves()));
        return odm.model(builder.build());
    }

    private Model<?> classes() {
        ClassSchema.Builder<MutableTree> builder =
                ClassSchema.builder(MutableTree.class).collection("things");
        hook(builder, MutableLeaf.class, leaf -> leaf.name, (leaf, name) -> {
            leaf.name = name;
            return leaf;
        });
        hook(builder, MutableBranch.class, branch -> branch.name, (branch, name) -> {
            branch.name = name;
            return branch;
        });
        return odm.model(builder.build());
    }

    @Test
    void onlyThePreHooksOfValidationGoInward() {
        for (Model<?> model : List.of(documents(), records(), classes())) {
            things.deleteMany(empty());
            calls.clear();
            model.create(Document.parse("{_id: 1, branches: {k: {name: 'b', leaves: [{name: 'l'}]}}}"));
            assertThat(calls)
                    .containsExactly(
                            "validate b", "validate l", "valid l", "valid b", "save l", "save b", "saved L", "saved B");
            assertStored("{_id: 1, branches: {k: {name: 'B', leaves: [{name: 'L'}]}}}");
        }
    }

    @Test
    void aHookOnAClassThatIsNotEmbeddedIsRefused() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> ClassSchema.builder(Tree.class)
                        .pre(Event.SAVE, MutableLeaf.class, leaf -> leaf)
                        .build())
                .withMessageContaining("embedded nowhere");
    }

    static class Tag {
        String text;

        Tag(String text) {
            this.text = text;
        }

        @Override
        public boolean equals(Object other) {
            return other instanceof Tag tag && text.equals(tag.text);
        }

        @Override
        public int hashCode() {
            return text.hashCode();
        }
    }

    static class Post {
        @BsonId
        int id;

        Set<Tag> tags;
    }

    @Test
    void aSetStillFindsTheMembersThatAHookHasChanged() {
        UnaryOperator<Tag> mark = tag -> {
            tag.text += "!";
            return tag;
        };
        Model<Post> posts = odm.model(ClassSchema.builder(Post.class)
                .collection("things")
                .pre(Event.LOAD, Tag.class, mark)
                .pre(Event.SAVE, Tag.class, mark)
                .build());
        store("{_id: 1, tags: [{text: 'a'}]}");
        Post post = posts.findById(1).orElseThrow();
        assertThat(post.tags.contains(new Tag("a!"))).isTrue();
        assertThatThrownBy(() -> posts.insert(post)).isInstanceOf(UniqueViolationException.class);
        assertThat(post.tags.contains(new Tag("a!")))
                .as("after the hook was taken back")
                .isTrue();
        posts.save(post);
        assertThat(post.tags.contains(new Tag("a!!"))).isTrue();
    }

    @Test
    void aBatchRunsTheValidateHooks() {
        Model<Tree> trees = records();
        trees.insertMany(List.of(
                trees.newDocument(Document.parse("{_id: 1, branches: {k: {name: 'b', leaves: [{name: 'l'}]}}}"))));
        assertThat(calls).containsExactly("validate b", "validate l", "valid l", "valid b");
    }
}
