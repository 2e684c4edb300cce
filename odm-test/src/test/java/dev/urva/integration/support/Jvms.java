package dev.urva.integration.support;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Starts JVMs with the tests' class path. */
public final class Jvms {
    private Jvms() {}

    public static Process start(Class<?> main, List<String> options, String... arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                System.getProperty("java.class.path")));
        Stream.of(options, List.of(main.getName()), List.of(arguments)).forEach(command::addAll);
        return new ProcessBuilder(command).redirectErrorStream(true).start();
    }
}
