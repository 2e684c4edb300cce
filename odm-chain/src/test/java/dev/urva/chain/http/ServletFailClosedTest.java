package dev.urva.chain.http;

import static dev.urva.chain.Chains.body;
import static dev.urva.chain.Chains.query;
import static org.assertj.core.api.Assertions.assertThat;

import dev.urva.chain.Location;
import jakarta.servlet.AsyncContext;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterRegistration;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRegistration;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.catalina.Context;
import org.apache.catalina.LifecycleException;
import org.apache.catalina.startup.Tomcat;
import org.apache.tomcat.util.descriptor.web.ErrorPage;
import org.junit.jupiter.api.Test;

class ServletFailClosedTest extends FailClosedContract {
    private interface Handler {
        void handle(HttpServletRequest request, HttpServletResponse response) throws IOException, ServletException;
    }

    private volatile Handler handler =
            (request, response) -> response.getOutputStream().write(report(ServletFilter.requestOf(request)));

    private final class Delegating extends HttpServlet {
        private static final long serialVersionUID = 1L;

        @Override
        protected void service(HttpServletRequest request, HttpServletResponse response)
                throws IOException, ServletException {
            handler.handle(request, response);
        }
    }

    @Override
    String base() {
        return "";
    }

    @Override
    void start(boolean readsFirst, List<Guard> guards) throws LifecycleException {
        Tomcat tomcat = new Tomcat();
        tomcat.setSilent(true);
        tomcat.setBaseDir(Path.of("target", "tomcat").toAbsolutePath().toString());
        tomcat.setPort(0);
        tomcat.getConnector().setProperty("address", "127.0.0.1");
        Context shop = tomcat.addContext("/shop", null);
        ErrorPage errors = new ErrorPage();
        errors.setErrorCode(503);
        errors.setLocation("/error");
        shop.addErrorPage(errors);
        List<Filter> filters =
                new ArrayList<>(guards.stream().map(ServletFilter::new).toList());
        if (readsFirst) {
            filters.add(0, (request, response, next) -> {
                request.setAttribute("token", request.getParameter("token"));
                next.doFilter(request, response);
            });
        }
        shop.addServletContainerInitializer(
                (classes, context) -> {
                    ServletRegistration.Dynamic servlet = context.addServlet("handler", new Delegating());
                    servlet.setAsyncSupported(true);
                    servlet.addMapping("/*");
                    for (Filter each : filters) {
                        FilterRegistration.Dynamic filter = context.addFilter("filter" + filters.indexOf(each), each);
                        filter.setAsyncSupported(true);
                        filter.addMappingForUrlPatterns(EnumSet.allOf(DispatcherType.class), true, "/*");
                    }
                },
                null);
        tomcat.start();
        port = tomcat.getConnector().getLocalPort();
        server = () -> {
            tomcat.stop();
            tomcat.destroy();
        };
    }

    private static void write(ServletResponse response, Object text) throws IOException {
        response.getOutputStream().write(String.valueOf(text).getBytes(StandardCharsets.UTF_8));
    }

    @Test
    void aParameterHasOnlyItsCheckedValues() throws Exception {
        handler = (request, response) -> write(
                response,
                Stream.of("role", "page", "other")
                                .map(name -> Arrays.toString(request.getParameterValues(name)))
                                .toList()
                        + " " + isMadeOnce(request));
        serve(
                Guard.of(
                                body("role").optional().equalTo("user"),
                                query("page").optional().isInt())
                        .on("POST", "/both"),
                Guard.of(query("page").optional().isInt()).on("POST", "/query"));
        assertThat(post("/shop/both?role=admin&page=1&other=q", FORM, "role=user&page=x&other=f")
                        .body())
                .isEqualTo("[[user], [1], [q, f]] true");
        assertThat(post("/shop/both?role=admin").body()).isEqualTo("[null, null, null] true");
        assertThat(post("/shop/query", FORM, "page=x&other=f").body()).isEqualTo("[null, null, [f]] true");
    }

    @Test
    void aSecondDispatchRunsNothingAgainAndKeepsTheBody() throws Exception {
        handler = (request, response) -> {
            if (request.getDispatcherType() == DispatcherType.REQUEST) {
                AsyncContext async = request.startAsync();
                request.setAttribute("first", async.getRequest().getReader().readLine());
                async.dispatch();
            } else {
                write(
                        response,
                        request.getAttribute("first") + "|"
                                + request.getReader().readLine() + "|"
                                + ServletFilter.requestOf(request).orElseThrow().get(Location.BODY, "v"));
            }
        };
        serve(Guard.of(body("v").escape()));
        assertThat(post("/shop/a", JSON, "{\"v\":\n\"&\"}").body()).isEqualTo("{\"v\":|\"&\"}|&amp;");
    }

    @Test
    void anErrorPageKeepsItsStatus() throws Exception {
        handler = (request, response) -> {
            if (request.getDispatcherType() == DispatcherType.REQUEST) {
                response.sendError(503);
            } else {
                write(response, "later");
            }
        };
        serve(
                Guard.of(body("v").isAlpha().customSanitizer((value, field) -> 1)),
                Guard.of(body("w").exists()).on("*", "/error"));
        assertThat(post("/shop/a", FORM, "v=a")).isEqualTo(new Reply(503, "later"));
    }

    @SuppressWarnings("ReferenceEquality") // Only identity shows that the map was not made again.
    private static boolean isMadeOnce(HttpServletRequest request) {
        Map<String, String[]> first = request.getParameterMap();
        return first == request.getParameterMap();
    }

    @Test
    void anIncludedPathIsGuarded() throws Exception {
        handler = (request, response) -> {
            if (request.getDispatcherType() == DispatcherType.INCLUDE) {
                write(response, "reached");
            } else {
                request.getRequestDispatcher("/inner").include(request, response);
            }
        };
        serve(Guard.of(body("v").isInt()).on("POST", "/inner"));
        assertThat(post("/shop/a", FORM, "v=1").body()).isEqualTo("reached");
        assertThat(post("/shop/a", FORM, "v=x").body())
                .contains("Invalid value")
                .doesNotContain("reached");
    }
}
