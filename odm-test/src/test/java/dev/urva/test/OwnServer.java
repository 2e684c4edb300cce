package dev.urva.test;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/**
 * A {@code mongod} that a test starts for itself, to break it or to set it up differently. The test is skipped if there is no binary.
 * This fixture lives here so that tests in other packages need none of this package's private classes.
 */
public final class OwnServer implements AutoCloseable {
    public static final String REPLICA_SET = ReplicaSets.NAME;

    private final LocalMongod mongod;

    private OwnServer(String... options) {
        mongod = LocalMongod.start(binary(), options);
    }

    static Path binary() {
        Optional<Path> binary = new Servers(System::getProperty).mongod();
        Assumptions.assumeTrue(binary.isPresent(), "Needs a mongod binary, at urva.test.mongod or on the PATH");
        return binary.orElseThrow();
    }

    public static OwnServer standalone() {
        return new OwnServer();
    }

    /** Starts a member, with fail points, of a replica set that is still to be {@linkplain #initiate initiated}. */
    public static OwnServer member(String... options) {
        Stream<String> usual = Stream.of("--replSet", REPLICA_SET, "--setParameter", "enableTestCommands=1");
        return new OwnServer(Stream.concat(usual, Stream.of(options)).toArray(String[]::new));
    }

    /** Starts a replica set of one node. */
    public static OwnServer replicaSet(String... options) {
        OwnServer server = member(options);
        initiate(List.of(server));
        return server;
    }

    /** Returns once the members have a primary. */
    public static void initiate(List<OwnServer> members) {
        ReplicaSets.initiate(
                members.get(0).uri(), members.stream().map(OwnServer::host).toList());
    }

    /** Waits up to a minute for a condition. */
    public static void await(String what, BooleanSupplier condition) {
        ReplicaSets.await(what, condition);
    }

    public String host() {
        return mongod.host();
    }

    public String uri() {
        return mongod.uri();
    }

    /** Kills the server, as {@code kill -9} does. */
    @Override
    public void close() {
        mongod.close();
    }
}
