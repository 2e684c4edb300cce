package dev.urva.examples;

import static dev.urva.chain.Chains.body;
import static org.assertj.core.api.Assertions.assertThat;

import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoDatabase;
import com.sun.net.httpserver.HttpServer;
import dev.urva.chain.Absence;
import dev.urva.chain.http.Guard;
import dev.urva.chain.http.HttpServerFilter;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.schema.Schema;
import dev.urva.schema.Types;
import dev.urva.test.UrvaExtension;
import java.io.IOException;
import java.math.BigDecimal;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.bson.Document;
import org.bson.types.Decimal128;
import org.bson.types.ObjectId;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a request's body says is what {@code create} and {@code patch} store. */
@ExtendWith(UrvaExtension.class)
class RequestToModelTest {
    private static final Guard GUARD = Guard.of(
            body("amount", "rate").optional().isFloat(),
            body("count").optional().isInt(),
            body("due", "terms.until").optional(Absence.NULL).toDate(),
            body("terms.note").optional(Absence.NULL).trim().defaultValue(null),
            body("terms.days").optional().isInt());

    record Terms(@Nullable Instant until, @Nullable String note, int days) {}

    record Bill(
            ObjectId id,
            BigDecimal amount,
            double rate,
            long count,
            @Nullable Instant due,
            Terms terms) {}

    static class MutableBill {
        ObjectId id;
        BigDecimal amount;
        double rate;
        long count;
        Instant due;
        Terms terms;
    }

    private static Model<?> bills(Odm odm, String shape) {
        return switch (shape) {
            case "record" -> odm.model(Bill.class);
            case "class" -> odm.model(MutableBill.class);
            default ->
                odm.model(
                        "Bill",
                        Schema.builder()
                                .path("amount", Types.decimal())
                                .path("rate", Types.number())
                                .path("count", Types.int64())
                                .path("due", Types.date())
                                .path("terms.until", Types.date())
                                .path("terms.note", Types.string())
                                .path("terms.days", Types.number())
                                .build());
        };
    }

    private static Map<String, Object> sent(String json) throws IOException, InterruptedException {
        AtomicReference<Map<String, Object>> data = new AtomicReference<>();
        HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", exchange -> {
                    try (exchange) {
                        data.set(HttpServerFilter.requestOf(exchange)
                                .orElseThrow()
                                .result()
                                .into(fields -> fields));
                        exchange.sendResponseHeaders(204, -1);
                    }
                })
                .getFilters()
                .add(new HttpServerFilter(GUARD));
        server.start();
        try {
            HttpRequest request = HttpRequest.newBuilder(
                            URI.create("http://127.0.0.1:" + server.getAddress().getPort()))
                    .header("Content-Type", "application/json")
                    .POST(HttpRequest.BodyPublishers.ofString(json.replace('\'', '"')))
                    .build();
            HttpClient client =
                    HttpClient.newBuilder().proxy(HttpClient.Builder.NO_PROXY).build();
            assertThat(client.send(request, HttpResponse.BodyHandlers.ofString())
                            .body())
                    .isEmpty();
            return data.get();
        } finally {
            server.stop(0);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"doc", "record", "class"})
    void numbersKeepTheirScaleAndBlanksClear(String shape, Odm odm, MongoDatabase database) throws Exception {
        Model<?> bills = bills(odm, shape);
        bills.create(sent("{'amount': 100.00, 'rate': 0.10, 'count': 1e2, 'due': '2024-01-01',"
                + " 'terms': {'until': '2024-02-01', 'note': 'net', 'days': 30.0}}"));
        MongoCollection<Document> stored =
                database.getCollection(database.listCollectionNames().first());
        Document created = stored.find().first();
        assertThat(created)
                .containsEntry("amount", Decimal128.parse("100.00"))
                .containsEntry("rate", 0.1)
                .containsEntry("count", 100L)
                .containsKey("due");

        for (String amount : List.of("19.90", "100.0", "19.99", "1.50e3", "1e22", "0.30000000000000004", "1e-7")) {
            bills.patch(created.get("_id"), sent("{'amount': " + amount + ", 'count': 9007199254740993.0}"));
            assertThat(stored.find().first())
                    .containsEntry("amount", Decimal128.parse(amount))
                    .containsEntry("count", 9007199254740993L);
        }

        bills.patch(created.get("_id"), sent("{'due': '', 'terms': {'until': ' ', 'note': ' '}}"));
        assertThat(stored.find().first()).doesNotContainKey("due").containsEntry("terms", new Document("days", 30));
    }
}
