package dev.urva.examples.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.urva.mongo.Odm;
import dev.urva.test.TestDatabase;
import dev.urva.test.UrvaExtension;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bson.Document;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.context.ConfigurableApplicationContext;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The application over HTTP: as its command starts it, and on the server of the tests. */
@ExtendWith(UrvaExtension.class)
@ParameterizedClass
@ValueSource(booleans = {true, false})
class StoreApplicationTest {
    private static final JsonMapper JSON = new JsonMapper();

    @Parameter
    boolean byDefault;

    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private ConfigurableApplicationContext app;

    private record Answer(int status, JsonNode body) {
        List<String> paths() {
            return body.path("errors")
                    .valueStream()
                    .map(error -> error.get("path").asString())
                    .toList();
        }
    }

    @BeforeEach
    void start(TestDatabase test) {
        app = byDefault ? StoreApplication.start(0) : StoreApplication.start(0, "spring.mongodb.uri=" + test.uri());
    }

    @AfterEach
    void stop() {
        app.close();
    }

    private CompletableFuture<Answer> sending(String method, String path, String body) {
        return http.sendAsync(
                        HttpRequest.newBuilder(URI.create(StoreApplication.addressOf(app) + "/products" + path))
                                .header("Content-Type", "application/json")
                                .method(method, HttpRequest.BodyPublishers.ofString(body.replace('\'', '"')))
                                .build(),
                        HttpResponse.BodyHandlers.ofString())
                .thenApply(response -> new Answer(response.statusCode(), JSON.readTree(response.body())));
    }

    private Answer send(String method, String path, String body) {
        return sending(method, path, body).join();
    }

    private String create(String sku, String name) {
        Answer created = send("POST", "", "{'sku': '" + sku + "', 'name': '" + name + "', 'stock': 100}");
        assertThat(created.status()).isEqualTo(201);
        return "/" + created.body().get("id").asString();
    }

    private List<Document> stored() {
        return app.getBean(Odm.class)
                .database()
                .getCollection("products")
                .find()
                .into(new ArrayList<>());
    }

    @Test
    void productsAreCreatedPagedAndPatched() {
        String green = create("T-2", "Green tea");
        create("T-1", "Black tea");
        create("J-1", "Jam");
        JsonNode page = send("GET", "?name=TEA&size=1&page=1", "").body();
        assertThat(page.at("/content/0/sku").asString()).isEqualTo("T-2");
        assertThat(page.at("/page/totalElements").asInt()).isEqualTo(2);
        assertThat(send("PATCH", green, "{'name': 'Sencha', 'version': 0}")
                        .body()
                        .get("version")
                        .asInt())
                .isOne();
        assertThat(send("GET", green, "").body().get("name").asString()).isEqualTo("Sencha");
        assertThat(send("PATCH", "/none", "{}").status()).isEqualTo(404);
    }

    @Test
    void whatIsRefusedIsAProblemAndChangesNothing() {
        String tea = create("T-1", "Tea");
        send("PATCH", tea, "{'stock': 5}");
        List<Document> before = stored();
        assertThat(List.of(
                        send("POST", "", "{'sku': ' ', 'name': 'Jam', 'stock': -1}"),
                        send("POST", "", "{'sku': 'T-1', 'name': 'Twin', 'stock': 1}"),
                        send("PATCH", tea, "{'stock': 9, 'version': 0}"),
                        send("PATCH", tea, "{'sku': 'T-9'}")))
                .extracting(answer -> answer.status() + " " + answer.paths())
                .containsExactly("400 [sku, stock]", "409 [sku]", "409 []", "400 [sku]");
        assertThat(stored()).isEqualTo(before);
    }

    @Test
    void racingOrdersDoNotOversell() {
        String tea = create("T-1", "Tea");
        List<CompletableFuture<Answer>> orders = Stream.generate(() -> sending("POST", tea + "/orders", ""))
                .limit(200)
                .toList();
        assertThat(orders.stream()
                        .collect(Collectors.groupingBy(order -> order.join().status(), Collectors.counting())))
                .isEqualTo(Map.of(204, 100L, 400, 100L));
        assertThat(stored().get(0).getInteger("stock")).isZero();
    }
}
