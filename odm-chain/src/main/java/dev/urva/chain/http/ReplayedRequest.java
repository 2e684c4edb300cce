package dev.urva.chain.http;

import dev.urva.chain.Location;
import dev.urva.chain.Request;
import jakarta.servlet.AsyncContext;
import jakarta.servlet.ReadListener;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringReader;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Collections;
import java.util.Enumeration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A servlet request that a guard has checked. A body that was read is served again from memory. */
final class ReplayedRequest extends HttpServletRequestWrapper {
    private final Reading reading;
    private final ServletResponse response;
    private @Nullable ServletInputStream stream;
    private @Nullable BufferedReader reader;
    private Map<String, String[]> parameters = Map.of();

    /** What the parameters were made from, which a forward or a further guard changes. */
    private List<@Nullable Object> source = List.of();

    ReplayedRequest(HttpServletRequest request, ServletResponse response, Reading reading) {
        super(request);
        this.response = response;
        this.reading = reading;
    }

    /** Without this, the context would give the container's request, whose body is spent. */
    @Override
    public AsyncContext startAsync() {
        return startAsync(this, response);
    }

    @Override
    public ServletInputStream getInputStream() throws IOException {
        if (reading.bytes == null) {
            return super.getInputStream();
        }
        if (stream == null) {
            stream = replay(reading.bytes);
        }
        return stream;
    }

    private static ServletInputStream replay(byte[] bytes) {
        ByteArrayInputStream source = new ByteArrayInputStream(bytes);
        return new ServletInputStream() {
            @Override
            public int read() {
                return source.read();
            }

            @Override
            public int read(byte[] buffer, int offset, int length) {
                return source.read(buffer, offset, length);
            }

            @Override
            public boolean isFinished() {
                return source.available() == 0;
            }

            @Override
            public boolean isReady() {
                return true;
            }

            @Override
            public void setReadListener(ReadListener listener) {
                try {
                    listener.onDataAvailable();
                    listener.onAllDataRead();
                } catch (IOException e) {
                    listener.onError(e);
                }
            }
        };
    }

    @Override
    public BufferedReader getReader() throws IOException {
        if (reading.bytes == null) {
            return super.getReader();
        }
        if (reader == null) {
            reader = new BufferedReader(new StringReader(BodyText.withoutMark(
                    new String(reading.bytes, Objects.requireNonNullElse(reading.charset, StandardCharsets.UTF_8)))));
        }
        return reader;
    }

    @Override
    public Map<String, String[]> getParameterMap() {
        List<@Nullable Object> now = Arrays.asList(getRequest(), getQueryString(), reading.applied.size());
        if (!now.equals(source)) {
            parameters = Collections.unmodifiableMap(merged());
            source = now;
        }
        return parameters;
    }

    /** The container has not seen a form that was read here, and must not add an unchecked value to a checked name. */
    private Map<String, String[]> merged() {
        Map<String, String[]> all = new LinkedHashMap<>(super.getParameterMap());
        reading.form.forEach((name, values) -> all.put(
                name,
                Stream.concat(Stream.of(all.getOrDefault(name, new String[0])), values.stream())
                        .toArray(String[]::new)));
        Request checked = reading.request;
        if (checked == null) {
            return all;
        }
        for (String name : List.copyOf(all.keySet())) {
            String field = name.indexOf('[') > 0 ? name.substring(0, name.indexOf('[')) : name;
            boolean inBody = checked.isChecked(Location.BODY, field);
            if (inBody != checked.isChecked(Location.QUERY, field)) {
                List<String> values = (inBody ? reading.form : reading.query).get(name);
                all.compute(name, (unused, both) -> values == null ? null : values.toArray(String[]::new));
            }
        }
        return all;
    }

    @Override
    public Enumeration<String> getParameterNames() {
        return Collections.enumeration(getParameterMap().keySet());
    }

    @Override
    public String @Nullable [] getParameterValues(String name) {
        return getParameterMap().get(name);
    }

    @Override
    public @Nullable String getParameter(String name) {
        String[] values = getParameterValues(name);
        return values == null ? null : values[0];
    }
}
