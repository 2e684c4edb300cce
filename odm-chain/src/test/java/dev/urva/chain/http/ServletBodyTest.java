package dev.urva.chain.http;

import static dev.urva.chain.Chains.body;
import static dev.urva.chain.Chains.cookie;
import static org.assertj.core.api.Assertions.assertThat;

import jakarta.servlet.Filter;
import jakarta.servlet.http.Cookie;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import jakarta.servlet.http.HttpServletResponse;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.catalina.LifecycleException;
import org.apache.catalina.startup.Tomcat;
import org.apache.coyote.http2.Http2Protocol;
import org.junit.jupiter.api.Test;

class ServletBodyTest extends BodyContract {
    private Filter first = (request, response, next) -> next.doFilter(request, response);
    private volatile String parameter;

    private final class Handler extends HttpServlet {
        private static final long serialVersionUID = 1L;

        @Override
        protected void service(HttpServletRequest request, HttpServletResponse response) throws IOException {
            handle(ServletFilter.requestOf(request), request.getInputStream());
            parameter = request.getParameter("v");
        }
    }

    @Override
    void start(List<Guard> guards) throws LifecycleException {
        Tomcat tomcat = new Tomcat();
        tomcat.setSilent(true);
        tomcat.setBaseDir(Path.of("target", "tomcat").toAbsolutePath().toString());
        tomcat.setPort(0);
        tomcat.getConnector().setProperty("address", "127.0.0.1");
        tomcat.getConnector().addUpgradeProtocol(new Http2Protocol());
        tomcat.addContext("", null)
                .addServletContainerInitializer(
                        (classes, context) -> {
                            context.addServlet("handler", new Handler()).addMapping("/*");
                            context.addFilter("first", first).addMappingForUrlPatterns(null, true, "/*");
                            guards.forEach(guard -> context.addFilter(
                                            "guard" + guards.indexOf(guard), new ServletFilter(guard))
                                    .addMappingForUrlPatterns(null, true, "/*"));
                        },
                        null);
        tomcat.start();
        port = tomcat.getConnector().getLocalPort();
        server = () -> {
            tomcat.stop();
            tomcat.destroy();
        };
    }

    @Test
    void anEarlierFilterMaySetTheEncodingAndTheCookies() throws Exception {
        first = (request, response, next) -> {
            request.setCharacterEncoding("Shift_JIS");
            next.doFilter(
                    new HttpServletRequestWrapper((HttpServletRequest) request) {
                        @Override
                        public Cookie[] getCookies() {
                            return new Cookie[] {new Cookie("user", "ada")};
                        }
                    },
                    response);
        };
        serve(Guard.of(body("v").exists(), cookie("user").exists()));
        assertThat(read(FORM, "v=%83e")).isEqualTo(Map.of("v", "テ", "user", "ada"));
        assertThat(parameter).isEqualTo("テ");
        assertThat(read(JSON, "{\"v\": \"\u0083e\"}")).containsEntry("v", "テ");
    }

    @Test
    void aPreflightOverHttp2BringsNoBodyToTheHandler() throws Exception {
        serve(Guard.of(body("v").isInt()));
        HttpClient client =
                HttpClient.newBuilder().proxy(HttpClient.Builder.NO_PROXY).build();
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + "/a"));
        // The first request upgrades the connection.
        client.send(request.build(), HttpResponse.BodyHandlers.discarding());
        bodyLength = -1;
        HttpResponse<Void> response = client.send(
                request.headers("Origin", "http://localhost", "Access-Control-Request-Method", "POST")
                        .method(
                                "OPTIONS",
                                HttpRequest.BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(new byte[3])))
                        .build(),
                HttpResponse.BodyHandlers.discarding());
        assertThat(response.version()).isEqualTo(HttpClient.Version.HTTP_2);
        assertThat(bodyLength).isZero();
    }
}
