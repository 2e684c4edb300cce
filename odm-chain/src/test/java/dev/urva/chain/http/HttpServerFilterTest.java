package dev.urva.chain.http;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;

class HttpServerFilterTest extends FilterContract {
    private HttpServer server;

    @BeforeAll
    void start() throws IOException {
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", exchange -> {
                    try (exchange) {
                        byte[] report = report(HttpServerFilter.requestOf(exchange), exchange.getRequestBody());
                        exchange.sendResponseHeaders(200, report.length);
                        exchange.getResponseBody().write(report);
                    }
                })
                .getFilters()
                .addAll(GUARDS.stream().map(HttpServerFilter::new).toList());
        server.start();
        port = server.getAddress().getPort();
    }

    @AfterAll
    void stop() {
        server.stop(0);
    }
}
