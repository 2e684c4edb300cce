package dev.urva.test;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URISyntaxException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.CodeSource;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** A {@code mongod} on loopback with a temporary data folder, run under a {@link Watchdog}. */
final class LocalMongod implements AutoCloseable {
    private final Process watchdog;
    private final int port;

    private LocalMongod(Process watchdog, int port) {
        this.watchdog = watchdog;
        this.port = port;
    }

    static LocalMongod start(Path binary, String... options) {
        try {
            Path folder = Files.createTempDirectory("urva-mongod");
            int port = freePort();
            CodeSource source = Watchdog.class.getProtectionDomain().getCodeSource();
            String classes = Path.of(source.getLocation().toURI()).toString();
            String java =
                    Path.of(System.getProperty("java.home"), "bin", "java").toString();
            List<String> command = new ArrayList<>(List.of(java, "-Xmx16m", "-XX:+UseSerialGC", "-cp", classes));
            command.addAll(List.of(Watchdog.class.getName(), folder.toString()));
            command.addAll(
                    List.of(binary.toString(), "--dbpath", folder.toString(), "--wiredTigerCacheSizeGB", "0.25"));
            command.addAll(List.of("--bind_ip", "127.0.0.1", "--port", String.valueOf(port)));
            if (File.separatorChar == '/') {
                command.add("--nounixsocket");
            }
            command.addAll(List.of(options));
            LocalMongod mongod = new LocalMongod(
                    new ProcessBuilder(command).redirectErrorStream(true).start(), port);
            mongod.awaitListening();
            return mongod;
        } catch (IOException | URISyntaxException e) {
            throw new IllegalStateException("Cannot start " + binary, e);
        }
    }

    private static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }

    private void awaitListening() throws IOException {
        try {
            ReplicaSets.await("mongod to listen", () -> !watchdog.isAlive() || isListening());
        } catch (IllegalStateException e) {
            close();
            throw e;
        }
        if (!watchdog.isAlive()) {
            throw new IOException("mongod ended at once:\n"
                    + new String(watchdog.getInputStream().readAllBytes(), StandardCharsets.UTF_8));
        }
    }

    boolean isListening() {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            return socket.isConnected();
        } catch (IOException notYet) {
            return false;
        }
    }

    String host() {
        return "127.0.0.1:" + port;
    }

    String uri() {
        return "mongodb://" + host() + "/?directConnection=true";
    }

    /** Kills the server, as {@code kill -9} does, and waits until its folder is gone. */
    @Override
    public void close() {
        try {
            watchdog.getOutputStream().close();
            watchdog.waitFor(30, TimeUnit.SECONDS);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
