package dev.urva.integration.support;

import dev.urva.test.OwnServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;

/** Stands between a client and a server on loopback, and can lose an answer. A fail point cannot: it fails before the command runs. */
public final class LossyProxy implements AutoCloseable {
    private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    private final AtomicBoolean losesNext = new AtomicBoolean();

    public LossyProxy(OwnServer server) throws IOException {
        int port = Integer.parseInt(server.host().substring(server.host().indexOf(':') + 1));
        inBackground(() -> {
            while (!listener.isClosed()) {
                join(listener.accept(), new Socket(InetAddress.getLoopbackAddress(), port));
            }
        });
    }

    public String uri() {
        return "mongodb://127.0.0.1:" + listener.getLocalPort() + "/?directConnection=true";
    }

    /** Lets the next command run, and closes its connection in place of the answer. */
    public void loseNextAnswer() {
        losesNext.set(true);
    }

    private void join(Socket client, Socket server) throws IOException {
        client.setTcpNoDelay(true);
        server.setTcpNoDelay(true);
        AtomicBoolean isCut = new AtomicBoolean();
        inBackground(() -> copy(client, server, request -> {
            // The driver's heartbeats have no session id.
            if (request.contains("lsid") && losesNext.getAndSet(false)) {
                isCut.set(true);
            }
            return true;
        }));
        inBackground(() -> copy(server, client, answer -> !isCut.get()));
    }

    private static void copy(Socket from, Socket to, Predicate<String> passes) throws IOException {
        try (from;
                to) {
            byte[] buffer = new byte[1 << 16];
            int size = from.getInputStream().read(buffer);
            while (size > 0 && passes.test(new String(buffer, 0, size, StandardCharsets.ISO_8859_1))) {
                to.getOutputStream().write(buffer, 0, size);
                size = from.getInputStream().read(buffer);
            }
        }
    }

    private interface SocketWork {
        void run() throws IOException;
    }

    private static void inBackground(SocketWork work) {
        Thread thread = new Thread(() -> {
            try {
                work.run();
            } catch (IOException closed) {
                // Each thread ends when its socket is closed.
            }
        });
        thread.setDaemon(true);
        thread.start();
    }

    @Override
    public void close() throws IOException {
        listener.close();
    }
}
