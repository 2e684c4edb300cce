package dev.urva.integration.mapping;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Projections.include;
import static com.mongodb.client.model.Updates.combine;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.integration.support.Values.contents;
import static dev.urva.mongo.Options.limit;
import static dev.urva.mongo.Options.populate;
import static dev.urva.mongo.Options.projection;
import static dev.urva.mongo.Options.upsert;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.date;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.urva.annotation.OmitFromJson;
import dev.urva.document.Doc;
import dev.urva.error.ValidationException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.mongo.Model;
import dev.urva.schema.ClassSchema;
import dev.urva.schema.Schema;
import dev.urva.schema.SchemaOptions;
import dev.urva.test.NeedsRealServer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.bson.Document;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** JSON output, functions that see the document, extension and collection options. The values are those of Mongoose, except where a test says otherwise. */
class SchemaFeaturesTest extends DatabaseTest {
    record Account(Integer id, String email, @OmitFromJson String hash, Instant at) {}

    static class MutableAccount {
        Integer id;
        String email;

        @OmitFromJson
        String hash;

        Instant at;
    }

    private static final Shape ACCOUNT = Shape.of(
            Account.class,
            MutableAccount.class,
            () -> numbered()
                    .withoutVersionKey()
                    .path("email", string())
                    .path("hash", string().omitFromJson())
                    .path("at", date()));

    @ParameterizedTest
    @EnumSource
    void jsonHasAnIdATransformAndNoSecret(Kind kind) {
        Model<Object> accounts = model(
                kind,
                ACCOUNT.options(SchemaOptions::jsonId)
                        .options(schema ->
                                schema.jsonTransform((self, json) -> json.put("locked", self.get("hash") != null))));
        Object made = accounts.create(Map.of("_id", 1, "email", "a@b", "hash", "x", "at", 0));
        assertThat(json(accounts.toJson(made)))
                .isEqualTo(json("{id: 1, email: 'a@b', at: '1970-01-01T00:00:00Z', locked: true}"));
        assertThat(contents(made)).containsOnlyKeys("_id", "email", "hash", "at");
    }

    @Test
    void subdocumentsAndTargetsKeepTheirOwnJsonOptions() {
        Model<Object> accounts = ACCOUNT.model(odm, Kind.DOC, "Account");
        accounts.create(Map.of("_id", 1, "hash", "x"));
        Schema part = embedded()
                .path("a", int32())
                .path("s", string())
                .jsonTransform((self, json) -> json.remove("s"))
                .build();
        Model<Doc> model = model(numbered()
                .withoutVersionKey()
                .path("sub", subdocument(part))
                .path("owners", array(int32().ref("Account"))));
        model.create(Map.of("_id", 1, "sub", Map.of("a", 1, "s", "z"), "owners", List.of(1)));
        assertThat(json(first(model, populate("owners", limit(1))).toJson()))
                .isEqualTo(json("{_id: 1, sub: {a: 1}, owners: [{_id: 1}]}"));
    }

    /** Mongoose takes an alias in a filter only with {@code translateAliases}. */
    @Test
    void aGetterAndAnAliasAreNeverStored() {
        Model<Doc> model = model(numbered()
                .withoutVersionKey()
                .path(
                        "e",
                        string().getter(text -> text.toUpperCase(Locale.ROOT))
                                .alias("email")
                                .match("^[a-z@]+$"))
                .path("n.f", string().alias("first")));
        Doc doc = model.create(Map.of("_id", 1, "email", "a@b"));
        assertThat(List.of(
                        doc.get("e"),
                        doc.get("email"),
                        doc.toMap().get("e"),
                        doc.toMap(Doc.Include.GETTERS).get("e")))
                .containsExactly("A@B", "A@B", "a@b", "A@B");
        assertThat(doc.set("n.first", "x").isModified("n.first")).isTrue();
        model.save(doc);
        model.updateOne(eq("email", "a@b"), set("email", "c@d"));
        assertStored("{_id: 1, e: 'c@d', n: {f: 'x'}}");
        assertThat(first(model, projection(include("email"))).toMap()).containsOnlyKeys("_id", "e");
        assertThatThrownBy(() -> embedded()
                        .path("a", string().alias("b"))
                        .path("b", string())
                        .build())
                .hasMessageContaining("alias `b` is in use");
    }

    private Model<Doc> products() {
        return model(numbered()
                .withoutVersionKey()
                .path(
                        "slug",
                        string().defaultUsing(self ->
                                Objects.toString(self.get("title"), "none").toLowerCase(Locale.ROOT)))
                .path("title", string())
                .path("cur", string())
                .path("cost.price", string().setterUsing((price, self) -> price + " " + self.get("cur"))));
    }

    /** In an upsert, Mongoose's default sees no document. */
    @Test
    void aDefaultSeesTheDocument() {
        Model<Doc> products = products();
        products.create(Map.of("_id", 1, "title", "Hi"));
        store("{_id: 2, title: 'Old'}");
        products.updateOne(eq(3), set("title", "Up"), upsert());
        assertThat(products.findById(2).orElseThrow().get("slug")).isEqualTo("old");
        products.save(products.findById(2, projection(include("slug", "cur")))
                .orElseThrow()
                .set("cur", "EUR"));
        assertStored(
                "{_id: 1, slug: 'hi', title: 'Hi'}",
                "{_id: 2, title: 'Old', cur: 'EUR'}",
                "{_id: 3, slug: 'up', title: 'Up'}");
    }

    /** Where the other path is not at hand, Mongoose gives the setter {@code undefined}. */
    @Test
    void aSetterSeesTheDocument() {
        Model<Doc> products = products();
        Doc product = products.create(Map.of("_id", 1, "cost.price", "5", "cur", "EUR"));
        assertThat(product.get("cost.price")).isEqualTo("5 EUR");
        assertThat(product.set("cost.price", 6).get("cost.price")).isEqualTo("6 EUR");
        assertThat(product.set("cost", Map.of("price", 7)).get("cost.price")).isEqualTo("7 EUR");
        products.updateOne(eq(1), combine(set("cost.price", 8), set("cur", "USD")));
        assertThat(first(products).get("cost.price")).isEqualTo("8 USD");
        products.updateOne(eq("cur", "USD"), set("cost", new Document("price", 9)));
        assertThatThrownBy(() -> products.updateOne(eq(1), set("cost.price", 1)))
                .isInstanceOfSatisfying(
                        ValidationException.class,
                        e -> assertThat(e.errors().get("cost.price").reason())
                                .hasMessageContaining("depends on `cur`"));
        assertThatThrownBy(() -> products.save(
                        first(products, projection(include("cost"))).set("cost.price", 1)))
                .isInstanceOf(ValidationException.class);
        assertThat(first(products).get("cost.price")).isEqualTo("9 USD");
    }

    @Test
    void aBuiltSchemaIsExtendedAndListsItsPaths() {
        Schema base = Schema.builder()
                .withoutVersionKey()
                .path("a.b", int32())
                .path("c", array(string()))
                .path("d", subdocument(embedded().path("e", int32()).build()))
                .timestamps()
                .build();
        base.path("a.b").required();
        Schema more = base.extend().path("z", int32().required()).build();
        base.path("c.$").validate(text -> false);
        assertThat(more.paths().keySet()).containsExactly("_id", "a.b", "c", "d", "z", "createdAt", "updatedAt");
        assertThat(base.paths()).doesNotContainKey("z").containsEntry("a.b", Integer.class);
        assertThat(more.newDocument(Map.of("c", "x")).validateSync().errors()).containsOnlyKeys("a.b", "c.0", "z");
    }

    @Test
    void theSchemaOfAClassIsExtended() {
        ClassSchema<Account> base = ClassSchema.builder(Account.class)
                .path("email", String.class, email -> email.required())
                .build();
        ClassSchema<Account> more = base.extend()
                .path("hash", String.class, hash -> hash.required())
                .build();
        Account blank = new Account(1, null, null, null);
        assertThat(more.validateSync(blank).errors()).containsOnlyKeys("email", "hash");
        assertThat(base.validateSync(blank).errors()).containsOnlyKeys("email");
    }

    private Document optionsOf(String collection) {
        return odm.database()
                .listCollections()
                .filter(eq("name", collection))
                .first()
                .get("options", Document.class);
    }

    @ParameterizedTest
    @EnumSource
    @NeedsRealServer("collection options")
    void theCollectionIsMadeWithItsOptions(Kind kind) {
        Model<Object> capped = ACCOUNT.options(schema -> schema.capped(4096, 2)).model(odm, kind, "Cap");
        Stream.of(1, 2, 3).forEach(id -> capped.create(Map.of("_id", id)));
        capped.init();
        assertThat(capped.count(empty())).isEqualTo(2);

        Model<Object> collated =
                ACCOUNT.options(schema -> schema.collation("en", 2)).model(odm, kind, "Name");
        collated.syncValidator();
        collated.create(Map.of("_id", 1, "email", "Ada"));
        assertThat(collated.exists(eq("email", "ADA"))).isTrue();

        Model<Object> series = ACCOUNT.options(
                        schema -> schema.timeSeries("at", "email", "hours", Duration.ofMinutes(1)))
                .model(odm, kind, "Tick");
        series.init();
        series.init();
        assertThat(optionsOf("ticks").toJson())
                .contains(
                        "\"expireAfterSeconds\": 60",
                        "\"timeField\": \"at\", \"metaField\": \"email\", \"granularity\": \"hours\"");
    }

    /** Mongoose leaves such a collection as it is, in silence. */
    @ParameterizedTest
    @EnumSource
    @NeedsRealServer("collection options")
    void aCollectionThatLacksThemIsRefused(Kind kind) {
        store("{_id: 1}");
        assertThatThrownBy(model(kind, ACCOUNT.options(schema -> schema.capped(4096, 0)))::init)
                .hasMessageContaining("its schema declares {\"capped\": true}");
    }

    @Test
    void aSetterSeesAllOfAPatchAndNoDefaultThatComesLater() {
        Model<Doc> products = products();
        products.create(Map.of("_id", 1, "cur", "EUR"));
        assertThat(products.patch(1, Document.parse("{cost: {price: 9}, cur: 'USD'}"))
                        .orElseThrow()
                        .get("cost.price"))
                .isEqualTo("9 USD");
        Schema early = embedded()
                .path("a", string().defaultUsing(self -> "a" + self.get("b")))
                .path("b", string().defaultUsing(self -> "b"))
                .build();
        assertThat(early.newDocument(Map.of()).validateSync().errors().get("a").reason())
                .hasMessageContaining("only later");
    }
}
