package dev.urva.examples;

import static com.mongodb.client.model.Filters.eq;
import static dev.urva.chain.Chains.body;
import static dev.urva.chain.Chains.checkExact;
import static dev.urva.chain.Chains.param;
import static dev.urva.mongo.Options.returnUpdated;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.urva.annotation.Unique;
import dev.urva.chain.Request;
import dev.urva.chain.http.Guard;
import dev.urva.chain.http.HttpServerFilter;
import dev.urva.chain.standard.EmailOptions;
import dev.urva.error.UniqueViolationException;
import dev.urva.error.ValidationException;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import jakarta.validation.constraints.Email;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import org.bson.Document;
import org.bson.codecs.pojo.annotations.BsonId;
import org.bson.conversions.Bson;
import org.bson.types.ObjectId;
import org.jspecify.annotations.Nullable;

/** A small service: chains at the door, a typed model behind it. Start it with {@code mvn -q -Psignup}. */
public final class SignUpService implements AutoCloseable {
    /** The rules here hold for every write, whichever route it comes by. */
    public record Member(
            @BsonId @Nullable ObjectId id,
            @Unique @NotBlank @Email String email,
            @NotBlank @Size(max = 40) String name,
            @Min(13) @Max(130) @Nullable Integer age) {}

    private static final Guard SIGN_UP = Guard.of(checkExact(
                    body("email")
                            .single()
                            .trim()
                            .toLowerCase()
                            .isEmail(EmailOptions.defaults().strict(true))
                            .withMessage("Give an e-mail address"),
                    body("name").single().trim().notEmpty().withMessage("Give a name"),
                    body("age").optional().single().isInt()))
            .on("POST", "/members");

    private static final Guard EDIT = Guard.of(checkExact(
                    param("id").isMongoId(),
                    body("name").optional().single().trim(),
                    body("age").optional().single().isInt()))
            .on("PATCH", "/members/{id}");

    private final Model<Member> members;
    private final HttpServer server;

    SignUpService(Odm odm, int port) throws IOException {
        members = odm.model(Member.class);
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), port), 0);
        server.createContext("/members", this::handle)
                .getFilters()
                .addAll(List.of(new HttpServerFilter(SIGN_UP), new HttpServerFilter(EDIT)));
        server.start();
    }

    public static void main(String[] arguments) throws IOException, InterruptedException {
        try (ExampleDatabase database = new ExampleDatabase();
                SignUpService service = new SignUpService(database.odm(), Integer.getInteger("port", 8080))) {
            System.out.println("Listening on " + service.address());
            new CountDownLatch(1).await();
        }
    }

    URI address() {
        return URI.create("http://127.0.0.1:" + server.getAddress().getPort() + "/members");
    }

    private void handle(HttpExchange exchange) throws IOException {
        boolean isSignUp = exchange.getRequestMethod().equals("POST");
        try {
            Optional<Member> member = HttpServerFilter.requestOf(exchange)
                    .map(Request::result)
                    .flatMap(result -> isSignUp ? Optional.of(result.into(members::create)) : result.into(this::edit));
            if (member.isPresent()) {
                send(exchange, isSignUp ? 201 : 200, toJson(member.get()));
            } else {
                send(exchange, 404, problem(404, "Not Found"));
            }
        } catch (ValidationException e) {
            if (e.failure().isPresent()) {
                System.getLogger(SignUpService.class.getName())
                        .log(
                                System.Logger.Level.ERROR,
                                "A validator has failed",
                                e.failure().get());
                send(exchange, 500, problem(500, "Internal Server Error"));
            } else {
                send(exchange, 400, e.toProblemJson());
            }
        } catch (UniqueViolationException e) {
            send(exchange, 409, problem(409, "Conflict"));
        }
    }

    private Optional<Member> edit(Map<String, @Nullable Object> data) {
        Document changes = new Document(data);
        Bson member = eq("_id", changes.remove("id"));
        return members.findOneAndUpdate(member, new Document("$set", changes), returnUpdated());
    }

    private static String toJson(Member member) {
        return new Document("id", String.valueOf(member.id()))
                .append("email", member.email())
                .append("name", member.name())
                .append("age", member.age())
                .toJson();
    }

    private static String problem(int status, String title) {
        return new Document("title", title).append("status", status).toJson();
    }

    private static void send(HttpExchange exchange, int status, String json) throws IOException {
        try (exchange) {
            byte[] bytes = json.getBytes(StandardCharsets.UTF_8);
            exchange.getResponseHeaders()
                    .set("Content-Type", status < 400 ? "application/json" : "application/problem+json");
            exchange.sendResponseHeaders(status, bytes.length);
            exchange.getResponseBody().write(bytes);
        }
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
