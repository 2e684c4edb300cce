package dev.urva.examples;

import static org.assertj.core.api.Assertions.assertThat;

import dev.urva.mongo.Odm;
import dev.urva.test.UrvaExtension;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import org.bson.Document;
import org.bson.types.ObjectId;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(UrvaExtension.class)
class SignUpServiceTest {
    private final HttpClient client =
            HttpClient.newBuilder().proxy(HttpClient.Builder.NO_PROXY).build();

    private Document call(String method, String url, String json, int status) throws IOException, InterruptedException {
        HttpResponse<String> response = client.send(
                HttpRequest.newBuilder(URI.create(url))
                        .header("Content-Type", "application/json")
                        .method(method, HttpRequest.BodyPublishers.ofString(json.replace('\'', '"')))
                        .build(),
                HttpResponse.BodyHandlers.ofString());
        assertThat(response.statusCode()).as(response.body()).isEqualTo(status);
        return Document.parse(response.body());
    }

    @Test
    void signsUpAndEdits(Odm odm) throws Exception {
        try (SignUpService service = new SignUpService(odm, 0)) {
            String members = service.address().toString();
            String ada = members + "/"
                    + call("POST", members, "{'email': ' Ada@Example.org ', 'name': 'Ada', 'age': '36'}", 201)
                            .get("id");
            call("POST", members, "{'email': 'ada@example.org', 'name': 'Again'}", 409);
            call("POST", members, "{'email': {'$ne': null}, 'name': 'Eve'}", 400);
            call("POST", members, "{'email': 'eve@example.org', 'name': 'Eve', 'admin': true}", 400);
            assertThat(call("PATCH", ada, "{'age': 5, 'name': ' '}", 400).getList("errors", Document.class))
                    .extracting(error -> error.get("kind"))
                    .containsExactly("NotBlank", "Min");
            assertThat(call("PATCH", ada, "{'age': 37}", 200))
                    .containsEntry("age", 37)
                    .containsEntry("email", "ada@example.org");
            assertThat(call("PATCH", ada, "{}", 200)).containsEntry("age", 37);
            call("PATCH", members + "/" + new ObjectId(), "{'age': 37}", 404);
        }
    }
}
