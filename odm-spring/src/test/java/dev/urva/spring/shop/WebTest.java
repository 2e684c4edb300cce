package dev.urva.spring.shop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.client.model.Filters;
import dev.urva.document.Doc;
import dev.urva.document.Ref;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.mongo.Options;
import dev.urva.mongo.Page;
import dev.urva.schema.Schema;
import dev.urva.schema.Types;
import dev.urva.test.TestServer;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.bson.types.ObjectId;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.data.annotation.Id;
import org.springframework.data.domain.Pageable;
import org.springframework.http.ResponseEntity;
import org.springframework.test.annotation.DirtiesContext;
import org.springframework.test.context.DynamicPropertyRegistry;
import org.springframework.test.context.DynamicPropertySource;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import tools.jackson.core.type.TypeReference;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.exc.MismatchedInputException;
import tools.jackson.databind.json.JsonMapper;

/** Problems and JSON, over HTTP. It also shows a Boot test on {@link TestServer}. */
@SpringBootTest(
        classes = {Shop.class, WebTest.Api.class, WebTest.OwnHandler.class},
        properties = "logging.level.org.apache.catalina=off",
        webEnvironment = SpringBootTest.WebEnvironment.RANDOM_PORT)
@DirtiesContext
class WebTest {
    @RestController
    record Api(Products products, Model<Product> model) {
        @PostMapping("/products")
        Product save(@RequestBody Map<String, Object> body) {
            return products.save(model.newDocument(body));
        }

        @PostMapping("/model")
        Product create(@RequestBody Map<String, Object> body) {
            return model.create(body);
        }

        @PostMapping("/products/{id}")
        Optional<Product> patch(@PathVariable String id, @RequestBody Map<String, Object> body) {
            return products.patch(id, body);
        }

        @PostMapping("/page")
        List<Product> page(Pageable page) {
            return products.findAll(page).getContent();
        }
    }

    @RestController
    record OwnHandler(Products products) {
        @PostMapping("/own")
        Product save() {
            return products.save(new Product());
        }

        @ExceptionHandler
        ResponseEntity<String> handle(RuntimeException e) {
            return ResponseEntity.status(422).body("ours");
        }
    }

    record Holder(ObjectId id, Map<ObjectId, Ref<Product>> byId, Doc doc) {}

    record Review(String id, Ref<Product> product) {}

    @Value("${local.server.port}")
    int port;

    @Autowired
    Products products;

    @Autowired
    Odm odm;

    @Autowired
    JsonMapper json;

    @DynamicPropertySource
    static void database(DynamicPropertyRegistry properties) {
        String uri = TestServer.newDatabase();
        properties.add("spring.mongodb.uri", () -> uri);
    }

    @BeforeEach
    void empty() {
        products.deleteAll();
    }

    private HttpResponse<String> post(String path, String body) throws Exception {
        return HttpClient.newHttpClient()
                .send(
                        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
                                .header("Content-Type", "application/json")
                                .POST(HttpRequest.BodyPublishers.ofString(body.replace('\'', '"')))
                                .build(),
                        HttpResponse.BodyHandlers.ofString());
    }

    private List<String> problem(HttpResponse<String> response, int status) {
        assertThat(response.statusCode()).as(response.body()).isEqualTo(status);
        assertThat(response.headers().firstValue("Content-Type")).contains("application/problem+json");
        JsonNode problem = json.readTree(response.body());
        assertThat(problem.get("status").asInt()).isEqualTo(status);
        return problem.path("errors")
                .valueStream()
                .map(error -> error.get("pointer").asString())
                .toList();
    }

    @ParameterizedTest
    @ValueSource(strings = {"/products", "/model"})
    void invalidDataAndDuplicatesAreToldByJavaNames(String path) throws Exception {
        HttpResponse<String> invalid =
                post(path, "{'unitsLeft': 0, 'stockCode': ' ', 'parts': [{'partCount': 0}], 'secret': 'hush'}");
        assertThat(problem(invalid, 400)).containsExactly("#/stockCode", "#/parts/0/partCount", "#/secret");
        assertThat(invalid.body()).doesNotContain("hush");
        assertThat(post(path, "{'unitsLeft': 0, 'stockCode': 'a', 'parts': [{'partCount': 'x'}]}")
                        .body())
                .contains("at path \\\"parts.0.partCount");
        assertThat(post(path, "{'unitsLeft': 0, 'stockCode': 'tea', 'secret': 'long secret'}")
                        .statusCode())
                .isEqualTo(200);
        assertThat(problem(post(path, "{'unitsLeft': 0, 'stockCode': 'tea'}"), 409))
                .containsExactly("#/stockCode");
        assertThat(post(path, "{'unitsLeft': 0, 'stockCode': 'jam', 'secret': 'long secret'}"))
                .satisfies(duplicate -> assertThat(duplicate.statusCode()).isEqualTo(409))
                .extracting(HttpResponse::body)
                .asString()
                .doesNotContain("long secret");
    }

    @Test
    void aStaleVersionAnUnknownFieldAndABadSort() throws Exception {
        String path = "/products/" + products.save(Product.of("tea")).id;
        assertThat(problem(post(path, "{'unitsLeft': 1, 'version': 7}"), 409)).isEmpty();
        assertThat(problem(post(path, "{'colour': 1}"), 400)).containsExactly("#/colour");
        assertThat(problem(post("/page?sort=colour", ""), 400)).containsExactly("#/colour");
    }

    @Test
    void theApplicationsHandlerWins() throws Exception {
        assertThat(post("/own", "").body()).isEqualTo("ours");
    }

    @Test
    void idsReferencesAndDocumentsGoBothWays() {
        String hex = new ObjectId().toHexString();
        String text = "{'id':'#','byId':{'#':'#'},'doc':{'a':[1,{'b':true},100.00,1.5]}}"
                .replace("#", hex)
                .replace('\'', '"');
        Holder holder = json.readValue(text, Holder.class);
        assertThat(holder.byId()).containsEntry(new ObjectId(hex), Ref.to(hex));
        assertThat(json.writeValueAsString(holder)).isEqualTo(text);
        Schema priced = Schema.builder().path("price", Types.decimal()).build();
        assertThat(priced.newDocument(
                                json.readValue("{\"price\": 100.00}", Doc.class).toMap())
                        .get("price"))
                .hasToString("100.00");
        assertThatThrownBy(() -> json.readValue("{\"id\": \"nonsense\"}", Holder.class))
                .isInstanceOf(MismatchedInputException.class);
    }

    @Test
    void aPageHoldsItsItemsAndAPopulatedReferenceItsTarget() {
        Model<Review> reviews = odm.model(Review.class);
        Ref<Product> tea = Ref.to(products.save(Product.of("tea")).id);
        reviews.insertMany(List.of(new Review("a", tea), new Review("b", tea)));
        Page<Review> page = reviews.page(Filters.empty(), 1, null, Options.populate("product"));
        JsonNode written = json.valueToTree(page);
        assertThat(written.at("/items/0/product/stockCode").asString()).isEqualTo("tea");
        Page<Review> read = json.readValue(written.toString(), new TypeReference<Page<Review>>() {});
        assertThat(read.items()).containsExactly(new Review("a", tea));
        assertThat(read.next()).isPresent().isEqualTo(page.next());
    }

    @Test
    void hiddenPathsStayHidden() {
        Schema login = Schema.builder()
                .withoutId()
                .path("name", Types.string())
                .path("token", Types.string().select(false))
                .build();
        Model<Doc> accounts = odm.model(
                "Account",
                Schema.builder()
                        .withoutVersionKey()
                        .path("_id", Types.int32())
                        .path("hash", Types.string().select(false))
                        .path("logins", Types.array(Types.subdocument(login)))
                        .build());
        Doc created =
                accounts.create(Map.of("_id", 1, "hash", "h", "logins", List.of(Map.of("name", "a", "token", "t"))));
        assertThat(json.writeValueAsString(created)).isEqualTo("{\"_id\":1,\"logins\":[{\"name\":\"a\"}]}");
    }

    @Test
    void aSchemasJsonOptionsHold() {
        Schema member = Schema.builder()
                .path("_id", Types.int32())
                .path("token", Types.string().omitFromJson())
                .jsonId()
                .jsonTransform((self, fields) -> fields.put("n", 2))
                .build();
        assertThat(json.writeValueAsString(member.newDocument(Map.of("_id", 1, "token", "t"))))
                .isEqualTo("{\"id\":1,\"n\":2}");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/products", "/model"})
    void aValidatorThatFailsIsNoFaultOfTheClient(String path) throws Exception {
        HttpResponse<String> response = post(path, "{'unitsLeft': 0, 'stockCode': 'tea', 'replaces': 'down'}");
        assertThat(response.statusCode()).isEqualTo(500);
        assertThat(response.body()).doesNotContain("db.internal");
    }

    @Test
    void theKeysOfASensitiveMapAreNotShown() throws Exception {
        for (String pin : List.of("-1", "'x'")) {
            HttpResponse<String> response =
                    post("/products", "{'unitsLeft': 0, 'stockCode': 'tea', 'pins': {'vault': " + pin + "}}");
            assertThat(problem(response, 400)).containsExactly("#/pins");
            assertThat(response.body()).doesNotContain("vault");
        }
    }

    record Coded(@Id String code, String id) {}

    @Test
    void aPopulatedReferenceIsReadByItsTargetsId() {
        assertThat(json.readValue("[{\"code\": \"a\", \"id\": \"b\"}]", new TypeReference<List<Ref<Coded>>>() {}))
                .containsExactly(Ref.to("a"));
    }
}
