package dev.urva.chain.http;

import static java.util.Objects.requireNonNull;

import dev.urva.chain.Request;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.RequestDispatcher;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletRequestWrapper;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.Cookie;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** Runs a guard in a Jakarta Servlet container. The body, and a form's parameters, stay readable as they were sent. A parameter that is checked in only one of the query and the body has only that one's values. */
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
        // An error page tells of an outcome that stands.
        Guard.Answer answer =
                request.getDispatcherType() == DispatcherType.ERROR ? null : guard.check(incoming(request), reading);
        if (answer == null) {
            boolean isWrapped = request instanceof ReplayedRequest
                    || (request instanceof ServletRequestWrapper wrapper
                            && wrapper.isWrapperFor(ReplayedRequest.class));
            next.doFilter(
                    isWrapped || (reading.request == null && reading.bytes == null)
                            ? request
                            : new ReplayedRequest(request, servletResponse, reading),
                    servletResponse);
            return;
        }
        HttpServletResponse response = (HttpServletResponse) servletResponse;
        response.setStatus(answer.status());
        response.setContentType(Guard.Answer.CONTENT_TYPE);
        response.getOutputStream().write(answer.problem().getBytes(StandardCharsets.UTF_8));
    }

    private static Incoming incoming(HttpServletRequest request) {
        Map<String, String> headers = new LinkedHashMap<>();
        for (String name : Collections.list(request.getHeaderNames())) {
            Incoming.addHeader(headers, name, Collections.list(request.getHeaders(name)));
        }
        Map<String, String> cookies = new LinkedHashMap<>();
        for (Cookie cookie : Objects.requireNonNullElse(request.getCookies(), new Cookie[0])) {
            Incoming.addCookie(cookies, cookie.getName(), Objects.toString(cookie.getValue(), ""));
        }
        return new Incoming(
                request.getMethod(),
                pathOf(request),
                request.getQueryString(),
                headers,
                cookies,
                request.getCharacterEncoding(),
                new Body(request));
    }

    /** An included request keeps the path of the one that includes it, and has its own in attributes. */
    private static RequestPath pathOf(HttpServletRequest request) {
        int context = RequestPath.rawSegments(request.getServletContext().getContextPath())
                .size();
        if (request.getDispatcherType() == DispatcherType.INCLUDE
                && request.getAttribute(RequestDispatcher.INCLUDE_REQUEST_URI) instanceof String uri) {
            return new RequestPath(
                    uri,
                    context,
                    request.getAttribute(RequestDispatcher.INCLUDE_SERVLET_PATH)
                            + Objects.toString(request.getAttribute(RequestDispatcher.INCLUDE_PATH_INFO), ""),
                    "");
        }
        return new RequestPath(
                request.getRequestURI(),
                context,
                request.getServletPath() + Objects.toString(request.getPathInfo(), ""),
                "");
    }

    private static final class Body implements Incoming.BodySource {
        private final HttpServletRequest request;
        private boolean wasFinished;

        Body(HttpServletRequest request) {
            this.request = request;
        }

        @Override
        public InputStream open() throws IOException {
            ServletInputStream stream = request.getInputStream();
            wasFinished = stream.isFinished();
            return stream;
        }

        @Override
        public boolean wasEmpty() {
            return !wasFinished;
        }

        /** Over HTTP/2 no header need announce a body, but a form that was read has left more parameters than the query has. */
        @Override
        public boolean hadContent() {
            long inQuery = Stream.of(
                            Objects.toString(request.getQueryString(), "").split("&", -1))
                    .filter(pair -> !pair.isEmpty())
                    .count();
            return request.getDispatcherType() == DispatcherType.REQUEST
                    && Objects.toString(request.getContentType(), "").contains("form")
                    && request.getParameterMap().values().stream()
                                    .mapToLong(values -> values.length)
                                    .sum()
                            > inQuery;
        }
    }
}
