package dev.urva.chain.http;

import static java.util.Objects.requireNonNull;

import dev.urva.chain.Request;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** Runs a guard in a Jakarta Servlet container. The body, and a form's parameters, stay readable as they were sent. */
public final class ServletFilter implements Filter {
    private static final String ATTRIBUTE = Reading.class.getName();

    private final Guard guard;

    /**
     * Makes the filter.
     *
     * @param guard what to check
     */
    public ServletFilter(Guard guard) {
        this.guard = requireNonNull(guard, "guard");
    }

    /**
     * Gives a servlet the sanitized request, with its result.
     *
     * @param request the servlet's request
     * @return the request; empty if no guard applied to it
     */
    public static Optional<Request> requestOf(ServletRequest request) {
        return Optional.ofNullable((Reading) request.getAttribute(ATTRIBUTE)).map(reading -> reading.request);
    }

    @Override
    public void doFilter(ServletRequest servletRequest, ServletResponse servletResponse, FilterChain next)
            throws IOException, ServletException {
        HttpServletRequest request = (HttpServletRequest) servletRequest;
        Reading reading = request.getAttribute(ATTRIBUTE) instanceof Reading earlier ? earlier : new Reading();
        request.setAttribute(ATTRIBUTE, reading);
        Map<String, String> headers = new LinkedHashMap<>();
        for (String name : Collections.list(request.getHeaderNames())) {
            Incoming.addHeader(headers, name, Collections.list(request.getHeaders(name)));
        }
        boolean readBefore = reading.bytes != null;
        String path = request.getRequestURI().substring(request.getContextPath().length());
        Guard.Answer answer = guard.check(
                new Incoming(request.getMethod(), path, request.getQueryString(), headers, request::getInputStream),
                reading);
        if (answer == null) {
            next.doFilter(
                    readBefore || reading.bytes == null
                            ? request
                            : new ReplayedRequest(request, reading, reading.bytes),
                    servletResponse);
            return;
        }
        HttpServletResponse response = (HttpServletResponse) servletResponse;
        response.setStatus(answer.status());
        response.setContentType(Guard.Answer.CONTENT_TYPE);
        response.getOutputStream().write(answer.problem().getBytes(StandardCharsets.UTF_8));
    }
}
