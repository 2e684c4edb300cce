package dev.urva.test;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Updates.inc;
import static dev.urva.mongo.Options.enforceSchema;
import static dev.urva.schema.Types.number;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.urva.document.Doc;
import dev.urva.integration.support.Jvms;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.schema.Schema;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class ServersTest {
    private static Server start(String... properties) {
        Map<String, String> given = Stream.of(properties)
                .map(pair -> pair.split("=", 2))
                .collect(Collectors.toMap(pair -> "urva.test." + pair[0], pair -> pair[1]));
        return new Servers(given::get).start();
    }

    @Test
    void aConfiguredUriComesFirst() {
        assertThat(start("uri=mongodb://127.0.0.1:1").kind()).isEqualTo("uri");
    }

    @Test
    void aForcedServerThatIsAbsentIsAnError() {
        assertThatIllegalStateException()
                .isThrownBy(() -> start("server=uri"))
                .withMessageContaining("urva.test.uri is not set");
        assertThatIllegalStateException()
                .isThrownBy(() -> start("server=local", "mongod=no-such-file"))
                .withMessageContaining("no mongod");
        assertThatIllegalStateException()
                .isThrownBy(() -> start("server=cloud"))
                .withMessageContaining("[uri, container, local, embedded]");
    }

    @Test
    void theEmbeddedServerSavesAndSaysThatItHasNoTransactions() {
        Server server = start("server=embedded");
        try (Odm odm = Odm.connect(server.uri())) {
            Model<Doc> model =
                    odm.model("Thing", Schema.builder().path("n", number()).build());
            model.save(model.create(Map.of("n", 1)).set("n", 2));
            assertThat(model.count(eq("n", "2"))).isEqualTo(1);
            assertThat(server.isReal()).isFalse();
            model.updateOne(empty(), inc("n", 3), enforceSchema());
            assertThat(model.count(eq("n", 5))).isEqualTo(1);
            assertThatIllegalStateException()
                    .isThrownBy(() -> odm.transaction(() -> model.count(empty())))
                    .withMessageContaining("no transactions");
        } finally {
            server.stop().run();
        }
    }

    /** Starts a server, says where, and waits to be killed. */
    static final class Victim {
        public static void main(String[] arguments) throws InterruptedException {
            System.out.println(LocalMongod.start(Path.of(arguments[0])).host());
            new CountDownLatch(1).await();
        }
    }

    @Test
    @Timeout(90)
    void aLocalServerEndsWhenTheJvmIsKilled() throws Exception {
        Process victim = Jvms.start(Victim.class, List.of(), OwnServer.binary().toString());
        assertThat(victim.inputReader(StandardCharsets.UTF_8).readLine()).startsWith("127.0.0.1:");
        List<ProcessHandle> started = victim.descendants().toList();
        victim.destroyForcibly();
        assertThat(started).hasSize(2);
        ReplicaSets.await(
                "the server to end",
                () -> started.stream()
                        .allMatch(process -> process.info().command().isEmpty()));
    }
}
