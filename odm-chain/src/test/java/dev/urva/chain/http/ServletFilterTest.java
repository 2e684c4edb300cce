package dev.urva.chain.http;

import static org.assertj.core.api.Assertions.assertThat;

import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import org.apache.catalina.LifecycleException;
import org.apache.catalina.startup.Tomcat;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ServletFilterTest extends FilterContract {
    private final Tomcat tomcat = new Tomcat();

    private static final class Reporting extends HttpServlet {
        @Override
        protected void doPost(HttpServletRequest request, HttpServletResponse response) throws IOException {
            response.setHeader("X-Names", Arrays.toString(request.getParameterValues("name")));
            response.getOutputStream().write(report(ServletFilter.requestOf(request), request.getInputStream()));
        }
    }

    @BeforeAll
    void start(@TempDir Path folder) throws LifecycleException {
        tomcat.setSilent(true);
        tomcat.setBaseDir(folder.toString());
        tomcat.setPort(0);
        tomcat.getConnector().setProperty("address", "127.0.0.1");
        tomcat.addContext("", null)
                .addServletContainerInitializer(
                        (classes, context) -> {
                            context.addServlet("report", new Reporting()).addMapping("/*");
                            GUARDS.forEach(guard -> context.addFilter(
                                            "guard" + GUARDS.indexOf(guard), new ServletFilter(guard))
                                    .addMappingForUrlPatterns(null, true, "/*"));
                        },
                        null);
        tomcat.start();
        port = tomcat.getConnector().getLocalPort();
    }

    @AfterAll
    void stop() throws LifecycleException {
        tomcat.stop();
        tomcat.destroy();
    }

    @Test
    void aFormsParametersStayReadable() throws Exception {
        assertThat(post("/users/7?name=q", "application/x-www-form-urlencoded", utf8("name=f"))
                        .headers()
                        .firstValue("X-Names"))
                .contains("[f]");
    }
}
