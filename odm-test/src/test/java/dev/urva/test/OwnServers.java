package dev.urva.test;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/** Servers that a test starts for itself, to break them. */
final class OwnServers {
    private OwnServers() {}

    static Path binary() {
        Optional<Path> binary = new Servers(System::getProperty).mongod();
        Assumptions.assumeTrue(binary.isPresent(), "Needs a mongod binary, at urva.test.mongod or on the PATH");
        return binary.orElseThrow();
    }

    static LocalMongod member() {
        return LocalMongod.start(binary(), "--replSet", ReplicaSets.NAME, "--setParameter", "enableTestCommands=1");
    }

    /** Starts a JVM with the tests' class path. */
    static Process java(Class<?> main, List<String> options, String... arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                System.getProperty("java.class.path")));
        Stream.of(options, List.of(main.getName()), List.of(arguments)).forEach(command::addAll);
        return new ProcessBuilder(command).redirectErrorStream(true).start();
    }
}
