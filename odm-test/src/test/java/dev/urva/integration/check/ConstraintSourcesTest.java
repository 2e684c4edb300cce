package dev.urva.integration.check;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Updates.combine;
import static com.mongodb.client.model.Updates.inc;
import static com.mongodb.client.model.Updates.push;
import static com.mongodb.client.model.Updates.set;
import static com.mongodb.client.model.Updates.unset;
import static dev.urva.mongo.Options.castOnly;
import static dev.urva.mongo.Options.enforceSchema;
import static dev.urva.mongo.Options.groups;
import static dev.urva.mongo.Options.returnUpdated;
import static dev.urva.mongo.Options.runValidators;
import static dev.urva.mongo.Options.upsert;
import static dev.urva.schema.Types.string;
import static dev.urva.test.ValidationAssertions.assertInvalid;
import static dev.urva.test.ValidationAssertions.assertValid;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.client.model.UpdateOneModel;
import dev.urva.annotation.Sensitive;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.mongo.BatchException;
import dev.urva.mongo.Model;
import dev.urva.test.NeedsRealServer;
import jakarta.validation.GroupSequence;
import jakarta.validation.constraints.AssertTrue;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Null;
import jakarta.validation.constraints.Size;
import jakarta.validation.groups.Default;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.bson.BsonString;
import org.bson.conversions.Bson;
import org.bson.types.ObjectId;
import org.hibernate.validator.constraints.Length;
import org.hibernate.validator.constraints.LuhnCheck;
import org.hibernate.validator.constraints.Range;
import org.hibernate.validator.constraints.URL;
import org.hibernate.validator.constraints.UniqueElements;
import org.hibernate.validator.constraints.time.DurationMin;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Constraints on parameters, from Hibernate Validator, and in groups hold on saves and updates. */
class ConstraintSourcesTest extends DatabaseTest {
    static class Account {
        int id;
        String name;
        List<String> tags;
        int age;

        Account(int id, @NotBlank String name) {
            this.id = id;
            this.name = name;
        }

        static Account numbered(@Min(1) int id) {
            return new Account(id, "a");
        }

        void setTags(@Size(max = 2) List<@NotBlank String> given) {
            tags = given;
        }

        Account age(@Min(0) int years) {
            age = years;
            return this;
        }
    }

    @Test
    void constraintsOnParametersHoldForTheirFields() {
        Model<Account> accounts = model(Account.class);
        Account account = new Account(1, " ").age(-1);
        assertInvalid(() -> accounts.insert(Account.numbered(0))).onlyAt("_id");
        account.setTags(List.of("a", "", "c"));
        assertInvalid(() -> accounts.insert(account)).onlyAt("name", "age", "tags", "tags.1");
        assertInvalid(() -> accounts.updateOne(
                        empty(), combine(set("name", ""), push("tags", "")), castOnly(), runValidators()))
                .onlyAt("name", "tags");
    }

    @ParameterizedTest
    @EnumSource
    void aFaultInAValidatorIsPlainInTheMessage(Kind kind) {
        Model<Object> stocks = model(
                kind, Shape.of(Note.class, MutableNote.class, () -> numbered().path("text", string())));
        stocks.schema()
                .path("text", String.class)
                .validate(
                        text -> {
                            throw new NullPointerException("no list");
                        },
                        "is not allowed");
        assertInvalid(() -> stocks.create(Map.of("_id", 1, "text", "a")))
                .hasMessage("text", "Validator for path `text` threw java.lang.NullPointerException: no list");
    }

    record Note(int id, String text) {}

    static class MutableNote {
        int id;
        String text;
    }

    record Site(
            int id,
            @URL(protocol = "https") String home,
            @Length(min = 2, max = 4) String code,
            @Range(min = 1, max = 5) int stars,
            @UniqueElements List<@Length(max = 2) String> tags,
            @DurationMin(minutes = 1) Duration every,
            @Sensitive @LuhnCheck String card) {}

    @Test
    void hibernateValidatorsOwnConstraints() {
        Model<Site> sites = model(Site.class);
        sites.insert(new Site(1, "https://example.org", "ab", 3, List.of("a"), Duration.ofMinutes(1), null));
        assertInvalid(() -> sites.save(
                        new Site(1, "http://example.org", "a", 6, List.of("abc", "abc"), Duration.ZERO, "12345")))
                .hasMessage("home", "must be a valid URL")
                .hasMessage("code", "length must be between 2 and 4")
                .hasMessage("stars", "must be between 1 and 5")
                .hasKind("tags", "UniqueElements")
                .hasKind("tags.0", "Length")
                .hasMessage("every", "must be longer than or equal to 1 minute")
                .hasMessage("card", "must satisfy @LuhnCheck");
        assertInvalid(() -> sites.updateOne(
                        empty(), combine(set("home", "x"), push("tags", "abc")), castOnly(), runValidators()))
                .onlyAt("home", "tags");
        assertInvalid(() -> sites.updateOne(eq("id", 1), set("code", "abcde"), enforceSchema()))
                .onlyAt("code");
    }

    @Test
    @NeedsRealServer("transactions")
    void theProvidersConstraintsHoldForTheOutcome() {
        Model<Site> sites = model(Site.class);
        sites.insert(new Site(1, null, null, 5, List.of("a"), null, null));
        assertInvalid(() -> sites.updateOne(eq("id", 1), push("tags", "a"), enforceSchema()))
                .onlyAt("tags");
        assertInvalid(() -> sites.updateOne(eq("id", 1), inc("stars", 1), enforceSchema()))
                .onlyAt("stars");
    }

    record Misplaced(@Length(max = 1) Integer n) {}

    @Test
    void oneThatTheProviderCannotCheckFailsWhenTheModelIsMade() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> model(Misplaced.class))
                .withMessageContaining("Misplaced.n")
                .withMessageContaining("@Length");
    }

    interface OnCreate extends Default {}

    interface OnUpdate extends Default {}

    interface Review {}

    record Post(
            @Null(groups = OnCreate.class) ObjectId id,
            @NotBlank String title,
            @NotNull(groups = OnCreate.class) String invite,
            @Min(value = 1, groups = OnUpdate.class) int edits,
            @Size(min = 3, groups = Review.class) String body) {}

    private Model<Post> posts() {
        return odm.model(odm.schema(Post.class)
                .collection("things")
                .insertGroups(OnCreate.class)
                .updateGroups(OnUpdate.class)
                .build());
    }

    @Test
    void theDefaultGroupHoldsUnlessACallNamesOthers() {
        Model<Post> posts = model(Post.class);
        Post post = posts.save(new Post(null, "a", null, 0, "x"));
        assertInvalid(() -> posts.save(post, groups(Review.class))).onlyAt("body");
        assertInvalid(() -> posts.save(post, groups(Review.class), groups(OnUpdate.class)))
                .onlyAt("body", "edits");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> posts.updateOne(empty(), set("body", ""), castOnly(), groups(Review.class)))
                .withMessageContaining("runValidators()");
        assertInvalid(posts.validateSync(post, Review.class, OnUpdate.class)).onlyAt("body", "edits");
        assertInvalid(() -> posts.patch(post.id(), Map.of("title", "b"), groups(Review.class)))
                .onlyAt("body");
        assertInvalid(() -> posts.updateOne(
                        empty(), combine(set("title", ""), set("body", "")), runValidators(), groups(Review.class)))
                .onlyAt("body");
        assertInvalid(() -> posts.updateOne(empty(), combine(set("title", ""), set("body", "")), runValidators()))
                .onlyAt("title");
        assertThatThrownBy(() -> posts.bulkWrite(
                        List.of(new UpdateOneModel<>(empty(), set("body", ""))), runValidators(), groups(Review.class)))
                .isInstanceOf(BatchException.class);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> model(numbered()).create(Map.of("_id", 1), groups(Review.class)))
                .withMessageContaining("Doc");
    }

    @Test
    void insertsAndLaterWritesHaveGroupsOfTheirOwn() {
        Model<Post> posts = posts();
        assertInvalid(() -> posts.save(new Post(null, "", null, 0, null))).onlyAt("title", "invite");
        assertInvalid(() -> posts.save(new Post(new ObjectId(), "a", "i", 0, null)))
                .hasKind("_id", "Null");
        assertThatThrownBy(() -> posts.insertMany(List.of(new Post(null, "a", null, 0, null))))
                .hasMessageContaining("invite");
        Post post = posts.insertMany(List.of(new Post(null, "a", "i", 0, null))).get(0);
        assertInvalid(() -> posts.save(post)).onlyAt("edits");
        assertThat(posts.save(new Post(post.id(), "a", null, 1, null)).invite()).isNull();
        assertInvalid(() -> posts.updateOne(eq("id", post.id()), set("edits", 0), enforceSchema()))
                .onlyAt("edits");
        assertThat(posts.schema().toJsonSchema().document().getArray("required"))
                .containsExactly(new BsonString("title"));

        posts.schema().path("title", String.class).validate(title -> !title.equals("late"));
        assertInvalid(() -> posts.insert(new Post(null, "late", "i", 0, null))).onlyAt("title");
        assertInvalid(() -> posts.insert(new Post(null, "late", "i", 0, null), groups(Review.class)))
                .onlyAt("title");
    }

    @Test
    @NeedsRealServer("transactions")
    void guardsKeepTheGroupsOfUpdatesAndAnUpsertsInsertThoseOfInserts() {
        Model<Post> posts = posts();
        Bson byId = eq("id", new ObjectId());
        assertInvalid(() -> posts.updateOne(byId, set("title", "a"), upsert(), enforceSchema()))
                .onlyAt("invite");
        assertThat(posts.findOneAndUpdate(
                        byId,
                        combine(set("title", "a"), set("invite", "i")),
                        upsert(),
                        returnUpdated(),
                        enforceSchema()))
                .isPresent();
        posts.updateOne(byId, combine(set("edits", 1), unset("invite")), upsert(), enforceSchema());
        assertInvalid(() -> posts.updateOne(byId, inc("edits", -1), enforceSchema()))
                .onlyAt("edits");
    }

    @GroupSequence({Default.class, Review.class})
    interface Thorough {}

    @GroupSequence({Span.class, Review.class})
    record Span(int id, @NotNull Integer from, @NotNull Integer to) {
        @AssertTrue(groups = Review.class)
        boolean isOrdered() {
            return from <= to;
        }
    }

    @Test
    void aSequenceStopsAtTheFirstGroupThatFails() {
        Model<Post> posts = model(Post.class);
        assertInvalid(() -> posts.save(new Post(null, "", null, 0, "x"), groups(Thorough.class)))
                .onlyAt("title");
        assertInvalid(() -> posts.save(new Post(null, "a", null, 0, "x"), groups(Thorough.class)))
                .onlyAt("body");
        assertInvalid(() -> posts.updateOne(
                        empty(), combine(set("title", ""), set("body", "")), runValidators(), groups(Thorough.class)))
                .onlyAt("title");
        assertValid(posts.validateSync(new Post(null, "a", null, 0, "xyz"), Thorough.class));

        Model<Span> spans = model(Span.class);
        assertInvalid(() -> spans.insert(new Span(1, null, 1))).onlyAt("from");
        assertInvalid(() -> spans.insert(new Span(1, 2, 1))).onlyAt("ordered");
    }
}
