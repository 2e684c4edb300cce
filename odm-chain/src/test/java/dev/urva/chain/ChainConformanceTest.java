package dev.urva.chain;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Runs the cases recorded from express-validator: those in the resources, or those in {@code -Dconformance.dir}. */
class ChainConformanceTest {
    private static final String BUNDLED = "src/test/resources/conformance";

    @TestFactory
    Stream<DynamicTest> cases() throws IOException {
        List<Map<String, Object>> given = Cases.read(Path.of(System.getProperty("conformance.dir", BUNDLED)), "chains");
        // The property may name the standard vectors, which are another test's.
        return (given.get(0).containsKey("fn") ? Cases.read(Path.of(BUNDLED), "chains") : given)
                .stream()
                        .map(recorded -> DynamicTest.dynamicTest((String) recorded.get("id"), () -> {
                            Map<String, Object> expect = Cases.map(recorded.get("expect"));
                            if (expect.containsKey("throws")) {
                                assertThatThrownBy(() -> run(recorded))
                                        .isInstanceOfAny(IllegalArgumentException.class, IllegalStateException.class);
                            } else {
                                run(recorded)
                                        .forEach((part, actual) -> assertThat(Cases.comparable(actual))
                                                .as("%s: %s", recorded.get("id"), part)
                                                .isEqualTo(Cases.comparable(expect.get(part))));
                            }
                        }));
    }

    private static Map<String, Object> run(Map<String, Object> recorded) {
        Map<String, Object> parts = Cases.map(recorded.get("request"));
        Request request = Request.builder()
                .body(parts.getOrDefault("body", FieldContext.MISSING))
                .query(Cases.map(parts.get("query")))
                .params(Cases.map(parts.get("params")))
                .headers(Cases.map(parts.get("headers")))
                .cookies(Cases.map(parts.get("cookies")))
                .build();
        List<Map<String, Object>> entries =
                Cases.list(recorded.get("chains")).stream().map(Cases::map).toList();
        List<RequestCheck> checks =
                entries.stream().map(new CaseChains()::check).toList();
        List<Object> errors = new ArrayList<>();
        for (int i = 0; i < entries.size(); i++) {
            Object errorType = Cases.map(entries.get(i).get("options")).getOrDefault("errorType", "grouped");
            if (!Boolean.FALSE.equals(entries.get(i).get("run"))) {
                request.validate(checks.get(i)).errors().stream()
                        .skip(errors.size())
                        .map(error -> describe(error, errorType))
                        .toList()
                        .forEach(errors::add);
            }
        }
        Map<String, Object> after = new HashMap<>();
        for (Location location : Location.values()) {
            if (request.part(location) != FieldContext.MISSING) {
                after.put(location.toString(), request.get(location, ""));
            }
        }
        return new TreeMap<>(Map.of(
                "errors", errors, "request", after, "matched", request.result().matchedData()));
    }

    private static Object describe(RequestError error, Object errorType) {
        Map<String, Object> described = new HashMap<>(Map.of("msg", error.message()));
        if (error instanceof RequestError.Field field) {
            described.putAll(place(field));
            described.put("type", "field");
        } else if (error instanceof RequestError.UnknownFields unknown) {
            described.putAll(Map.of(
                    "type",
                    "unknown_fields",
                    "fields",
                    unknown.fields().stream().map(ChainConformanceTest::place).toList()));
        } else if (error instanceof RequestError.Alternatives failed) {
            described.putAll(
                    errorType.equals("grouped")
                            ? Map.of(
                                    "type",
                                    "alternative_grouped",
                                    "nestedErrors",
                                    failed.groups().stream()
                                            .map(ChainConformanceTest::describeAll)
                                            .toList())
                            : Map.of(
                                    "type",
                                    "alternative",
                                    "nestedErrors",
                                    describeAll(errorType.equals("flat") ? failed.flat() : failed.leastErrored())));
        }
        return described;
    }

    private static List<Object> describeAll(List<RequestError> errors) {
        return errors.stream().map(error -> describe(error, "grouped")).toList();
    }

    private static Map<String, Object> place(RequestError.Field field) {
        Map<String, Object> place =
                new HashMap<>(Map.of("location", field.location().toString(), "path", field.path()));
        if (field.hasValue()) {
            place.put("value", field.value());
        }
        return place;
    }
}
