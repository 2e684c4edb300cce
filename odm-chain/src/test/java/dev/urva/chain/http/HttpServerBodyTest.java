package dev.urva.chain.http;

import static dev.urva.chain.Chains.query;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class HttpServerBodyTest extends BodyContract {
    @Override
    void start(List<Guard> guards) throws IOException {
        HttpServer jdk = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        jdk.createContext("/", exchange -> {
                    try (exchange) {
                        handle(HttpServerFilter.requestOf(exchange), exchange.getRequestBody());
                        exchange.sendResponseHeaders(200, -1);
                    }
                })
                .getFilters()
                .addAll(guards.stream().map(HttpServerFilter::new).toList());
        jdk.start();
        port = jdk.getAddress().getPort();
        server = () -> jdk.stop(0);
    }

    @Test
    void unescapedBytesInAQueryAreUtf8() throws Exception {
        serve(Guard.of(query("*").exists()));
        send("GET /a?a=\u00c3\u00a9&b=%C3\u00a9", "", "");
        assertThat(data).isEqualTo(Map.of("a", "é", "b", "é"));
    }
}
