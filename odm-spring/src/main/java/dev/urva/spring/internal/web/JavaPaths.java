package dev.urva.spring.internal.web;

import dev.urva.internal.mapping.MappedPath;
import dev.urva.mongo.internal.spi.ModelAccess;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** Turns the stored paths of an error into the names of Java fields, which are the ones that a client knows. */
final class JavaPaths {
    private JavaPaths() {}

    /** The path stays as it is if the error's model is not known. It ends before a key of a sensitive map, since that is data. */
    static String of(Throwable error, String path) {
        MappedPath root = ModelAccess.sourceOf(error);
        if (root == null) {
            return path;
        }
        List<MappedPath> holders = List.of(root);
        List<String> names = new ArrayList<>();
        boolean isSensitive = false;
        for (String segment : path.split("\\.", -1)) {
            boolean isPosition = segment.matches("\\d*|\\$|\\$\\[.*]");
            List<MappedPath> here = holders.stream()
                    .map(each -> isPosition ? each : each.single())
                    .toList();
            isSensitive |= holders.stream().anyMatch(MappedPath::isSensitive);
            if (isSensitive
                    && here.stream().anyMatch(each -> each.mapValue() != null || each.valueType() == Object.class)) {
                break;
            }
            List<MappedPath> owners = here.stream()
                    .flatMap(MappedPath::classes)
                    .filter(each -> each.fieldNames().contains(segment))
                    .toList();
            names.add(owners.isEmpty() ? segment : owners.get(0).javaNameOf(segment));
            holders = Stream.concat(
                            here.stream().flatMap(each -> Stream.of(each.element(), each.mapValue())),
                            owners.stream().map(owner -> owner.at(segment)))
                    .filter(Objects::nonNull)
                    .distinct()
                    .toList();
        }
        return String.join(".", names);
    }
}
