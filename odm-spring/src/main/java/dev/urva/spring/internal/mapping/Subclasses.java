package dev.urva.spring.internal.mapping;

import dev.urva.internal.reflect.TypeUse;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.DefaultResourceLoader;
import org.springframework.core.io.Resource;
import org.springframework.core.io.ResourceLoader;
import org.springframework.core.io.support.ResourcePatternUtils;
import org.springframework.core.type.ClassMetadata;
import org.springframework.core.type.classreading.CachingMetadataReaderFactory;
import org.springframework.core.type.classreading.MetadataReaderFactory;
import org.springframework.util.ClassUtils;

/** Finds a type's subclasses in the application's packages and in its own, by reading class files. Thread-safe. */
final class Subclasses {
    private record Place(@Nullable ClassLoader loader, String name) {}

    private final List<String> packages;
    private final @Nullable ResourceLoader resources;

    /** For each package, the names of its classes by the names of their direct supertypes. */
    private final Map<Place, Map<String, List<String>>> scanned = new ConcurrentHashMap<>();

    Subclasses(List<String> packages, @Nullable ResourceLoader resources) {
        this.packages = packages;
        this.resources = resources;
    }

    /** Returns the direct ones that can be stored as objects, in the order of their names. */
    List<Class<?>> of(Class<?> type) {
        if (Modifier.isFinal(type.getModifiers()) || TypeUse.isFromJdk(type)) {
            return List.of();
        }
        String own = type.getPackageName();
        ResourceLoader loader = resources != null ? resources : new DefaultResourceLoader(type.getClassLoader());
        return Stream.concat(
                        packages.stream(),
                        packages.stream().anyMatch(outer -> (own + ".").startsWith(outer + "."))
                                ? Stream.empty()
                                : Stream.of(own))
                .map(name ->
                        scanned.computeIfAbsent(new Place(loader.getClassLoader(), name), unused -> scan(name, loader)))
                .flatMap(bySupertype -> bySupertype.getOrDefault(type.getName(), List.of()).stream())
                .distinct()
                .sorted()
                .<Class<?>>map(name -> ClassUtils.resolveClassName(name, loader.getClassLoader()))
                .filter(subtype -> type.isAssignableFrom(subtype) && !subtype.isEnum())
                .toList();
    }

    /** Returns a type, and then all below it. */
    List<Class<?>> withAllBelow(Class<?> type) {
        return Stream.<Class<?>>concat(
                        Stream.of(type), of(type).stream().flatMap(subtype -> withAllBelow(subtype).stream()))
                .distinct()
                .toList();
    }

    private static Map<String, List<String>> scan(String name, ResourceLoader loader) {
        // Below the unnamed package lies the whole class path.
        String pattern = "classpath*:" + (name.isEmpty() ? "" : name.replace('.', '/') + "/**/") + "*.class";
        MetadataReaderFactory readers = new CachingMetadataReaderFactory(loader);
        Map<String, List<String>> found = new HashMap<>();
        try {
            for (Resource file :
                    ResourcePatternUtils.getResourcePatternResolver(loader).getResources(pattern)) {
                ClassMetadata type = readers.getMetadataReader(file).getClassMetadata();
                if (type.isIndependent() && !type.getClassName().contains(ClassUtils.CGLIB_CLASS_SEPARATOR)) {
                    Stream.concat(Stream.ofNullable(type.getSuperClassName()), Stream.of(type.getInterfaceNames()))
                            .forEach(parent -> found.computeIfAbsent(parent, unused -> new ArrayList<>())
                                    .add(type.getClassName()));
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException("The classes of package `" + name + "` could not be read", e);
        }
        return found;
    }
}
