package dev.urva.test;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * A small process that runs a server until its own standard input ends. That happens however the test JVM ends, even by
 * {@code kill -9}, when no shutdown hook would run.
 */
final class Watchdog {
    private static final int LOG_LINES_SHOWN = 10;

    private Watchdog() {}

    /** The arguments are the data folder, then the server's command. */
    public static void main(String[] arguments) throws IOException, InterruptedException {
        Path folder = Path.of(arguments[0]);
        Path log = folder.resolve("mongod.log");
        Process server = new ProcessBuilder(List.of(arguments).subList(1, arguments.length))
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        Runtime.getRuntime().addShutdownHook(new Thread(() -> cleanUp(server, folder)));
        new Thread(Watchdog::exitWhenInputEnds).start();
        server.waitFor();
        try (Stream<String> lines = Files.lines(log)) {
            List<String> all = lines.toList();
            all.subList(Math.max(0, all.size() - LOG_LINES_SHOWN), all.size()).forEach(System.out::println);
        } finally {
            System.exit(1);
        }
    }

    private static void exitWhenInputEnds() {
        try {
            System.in.transferTo(OutputStream.nullOutputStream());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            System.exit(0);
        }
    }

    private static void cleanUp(Process server, Path folder) {
        server.destroyForcibly().onExit().join();
        try (Stream<Path> files = Files.walk(folder)) {
            files.sorted(Comparator.reverseOrder())
                    .forEach(file -> file.toFile().delete());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
