package dev.urva.spring.defaults;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.urva.annotation.OmitFromJson;
import dev.urva.error.RejectedValueException;
import dev.urva.hook.Event;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.spring.Query;
import dev.urva.spring.SchemaCustomizer;
import dev.urva.spring.Update;
import dev.urva.spring.UrvaRepository;
import dev.urva.test.TestServer;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;
import org.springframework.data.mongodb.core.mapping.DocumentReference;
import org.springframework.test.annotation.DirtiesContext;
import org.springframework.test.context.DynamicPropertyRegistry;
import org.springframework.test.context.DynamicPropertySource;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import tools.jackson.databind.json.JsonMapper;

/** With no setting, an application leaks nothing to a client and loses no zone. */
@SpringBootTest(
        classes = {DefaultsTest.App.class, DefaultsTest.Api.class},
        properties = {"logging.level.org.apache.catalina=off", "server.address=127.0.0.1"},
        webEnvironment = SpringBootTest.WebEnvironment.RANDOM_PORT)
@DirtiesContext
class DefaultsTest {
    public static class Device {
        public String label = "phone";

        @OmitFromJson
        private String key = "secret";

        @JsonProperty("k")
        public String getKey() {
            return key;
        }
    }

    record Team(String id, String name) {}

    record Member(
            String id,
            String name,
            @OmitFromJson String token,
            List<Device> devices,
            ZonedDateTime seen,
            @DocumentReference Team team) {}

    record Login(String name, String token) {}

    interface DeviceView {
        String getLabel();

        String getKey();
    }

    interface MemberView {
        String getName();

        String getToken();

        List<DeviceView> getDevices();
    }

    interface Members extends UrvaRepository<Member, String> {
        <V> List<V> findByName(String name, Class<V> type);

        @Query("{seen: {$ne: ?0}}")
        @Update("{$set: {seen: ?0}}")
        void see(ZonedDateTime now);
    }

    @EnableAutoConfiguration
    static class App {
        @Bean
        SchemaCustomizer<Member> names() {
            return schema -> schema.path(
                    "name",
                    String.class,
                    name -> name.validate(text -> switch (text) {
                        case "rejection" -> throw new RejectedValueException("words");
                        case "argument" -> throw new IllegalArgumentException("words");
                        case "state" -> throw new IllegalStateException("words");
                        default -> true;
                    }));
        }

        @Bean
        @Lazy
        Model<Team> teams(Odm odm) {
            return odm.model(odm.schema(Team.class)
                    .pre(Event.FIND, query -> query.where(eq("name", "open")))
                    .build());
        }
    }

    @RestController
    record Api(Members members) {
        @PostMapping("/members")
        Member save(@RequestBody Member member) {
            return members.save(member);
        }
    }

    @Value("${local.server.port}")
    int port;

    @Autowired
    Members members;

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
    void clear() {
        members.deleteAll();
    }

    private HttpResponse<String> post(String name) throws Exception {
        return HttpClient.newHttpClient()
                .send(
                        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + "/members"))
                                .header("Content-Type", "application/json")
                                .POST(HttpRequest.BodyPublishers.ofString(json.writeValueAsString(
                                        Map.of("name", name, "token", "secret", "devices", List.of(Map.of())))))
                                .build(),
                        HttpResponse.BodyHandlers.ofString());
    }

    @Test
    void anOmittedFieldIsReadButNeverWritten() throws Exception {
        assertThat(post("Ada").body()).contains("Ada", "phone").doesNotContain("secret");
        assertThat(members.findByName("Ada", Login.class)).containsExactly(new Login("Ada", "secret"));
        assertThat(List.of(
                        members.model().page(empty(), 1, null),
                        members.findByName("Ada", Login.class),
                        members.findByName("Ada", MemberView.class)))
                .allSatisfy(value -> assertThat(json.writeValueAsString(value))
                        .contains("Ada")
                        .doesNotContain("secret"));
    }

    @ParameterizedTest
    @CsvSource({"rejection, 400, true", "argument, 400, false", "state, 500, false"})
    void onlyARejectionIsTold(String name, int status, boolean isTold) throws Exception {
        HttpResponse<String> response = post(name);
        assertThat(response.statusCode()).isEqualTo(status);
        assertThat(response.body().contains("words")).isEqualTo(isTold);
    }

    @Test
    void aRepositoryLosesNoZone() {
        ZonedDateTime paris = ZonedDateTime.parse("2024-03-01T00:30+01:00[Europe/Paris]");
        assertThatThrownBy(() -> members.save(new Member(null, "Ada", null, null, paris, null)))
                .hasMessageContaining("@StoredAs(INSTANT)");
        assertThatThrownBy(() -> members.see(paris)).hasMessageContaining("@StoredAs(INSTANT)");
        members.see(ZonedDateTime.parse("2024-03-01T00:30Z"));
    }

    @Test
    void referencesGoToTheApplicationsOwnModelThoughItIsLazy() {
        Team closed = odm.model(Team.class).save(new Team(null, "closed"));
        Member ada = members.save(new Member(null, "Ada", null, null, null, closed));
        assertThat(members.findById(ada.id()).orElseThrow().team()).isNull();
    }
}
