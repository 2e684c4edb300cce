package dev.urva.chain.http;

import com.sun.net.httpserver.Filter;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;

class HttpServerFailClosedTest extends FailClosedContract {
    @Override
    String base() {
        return "/shop";
    }

    @Override
    void start(boolean readsFirst, List<Guard> guards) throws IOException {
        HttpServer jdk = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        List<Filter> filters = jdk.createContext("/shop", exchange -> {
                    try (exchange) {
                        byte[] report = report(HttpServerFilter.requestOf(exchange));
                        exchange.sendResponseHeaders(200, report.length);
                        exchange.getResponseBody().write(report);
                    }
                })
                .getFilters();
        if (readsFirst) {
            filters.add(Filter.beforeHandler("Reads the body", HttpServerFailClosedTest::drain));
        }
        guards.forEach(guard -> filters.add(new HttpServerFilter(guard)));
        jdk.start();
        port = jdk.getAddress().getPort();
        server = () -> jdk.stop(0);
    }

    private static void drain(HttpExchange exchange) {
        try {
            exchange.getRequestBody().transferTo(OutputStream.nullOutputStream());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
