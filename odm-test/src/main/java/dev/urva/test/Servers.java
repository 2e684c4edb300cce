package dev.urva.test;

import de.bwaldvogel.mongo.MongoServer;
import de.bwaldvogel.mongo.ServerVersion;
import de.bwaldvogel.mongo.backend.memory.MemoryBackend;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds or starts a server, as the {@code urva.test} properties say. */
final class Servers {
    private static final List<String> IN_ORDER = List.of("uri", "container", "local", "embedded");

    private final UnaryOperator<@Nullable String> properties;

    Servers(UnaryOperator<@Nullable String> properties) {
        this.properties = properties;
    }

    Server start() {
        Optional<String> forced = property("server");
        if (forced.isEmpty()) {
            return IN_ORDER.stream()
                    .map(this::start)
                    .flatMap(Optional::stream)
                    .findFirst()
                    .orElseThrow();
        }
        String kind = forced.get();
        return start(kind)
                .orElseThrow(() -> new IllegalStateException("urva.test.server is " + kind + ", but "
                        + switch (kind) {
                            case "uri" -> "urva.test.uri is not set";
                            case "container" -> "Docker is not available";
                            default -> "there is no mongod at urva.test.mongod or on the PATH";
                        }));
    }

    private Optional<Server> start(String kind) {
        return switch (kind) {
            case "uri" -> property("uri").map(uri -> new Server(kind, uri, () -> {}));
            case "container" ->
                ContainerServer.isAvailable()
                        ? Optional.of(ContainerServer.start(property("image").orElse("mongo:8.0")))
                        : Optional.empty();
            case "local" -> mongod().map(Servers::local);
            case "embedded" -> Optional.of(embedded());
            default ->
                throw new IllegalStateException("urva.test.server is `" + kind + "`, but must be one of " + IN_ORDER);
        };
    }

    Optional<Path> mongod() {
        Stream<Path> onPath = Stream.of(
                        Objects.toString(System.getenv("PATH"), "").split(File.pathSeparator))
                .flatMap(folder ->
                        Stream.of("mongod", "mongod.exe").map(name -> new File(folder.replace("\"", ""), name)))
                .filter(File::isFile)
                .map(File::toPath);
        return property("mongod")
                .map(path -> Stream.of(Path.of(path)))
                .orElse(onPath)
                .filter(Files::isExecutable)
                .findFirst();
    }

    private Optional<String> property(String name) {
        return Optional.ofNullable(properties.apply("urva.test." + name)).filter(value -> !value.isBlank());
    }

    private static Server local(Path binary) {
        LocalMongod mongod = LocalMongod.start(binary, "--replSet", ReplicaSets.NAME);
        try {
            ReplicaSets.initiate(mongod.uri(), List.of(mongod.host()));
            return new Server("local", mongod.uri(), mongod::close);
        } catch (RuntimeException e) {
            mongod.close();
            throw e;
        }
    }

    private static Server embedded() {
        MongoServer server = new MongoServer(new MemoryBackend().version(ServerVersion.MONGO_5_0));
        server.bind("127.0.0.1", 0);
        return new Server(
                "embedded", "mongodb://127.0.0.1:" + server.getLocalAddress().getPort(), server::shutdownNow);
    }
}
