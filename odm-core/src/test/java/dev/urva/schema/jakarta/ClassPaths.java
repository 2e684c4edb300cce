package dev.urva.schema.jakarta;

import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;

/** Class loaders that stand for applications with other libraries or resources than the tests have. */
final class ClassPaths {
    private ClassPaths() {}

    /** Loads everything anew, bar the jars whose names match. */
    static URLClassLoader without(String jars, Path... more) throws IOException {
        List<URL> urls = new ArrayList<>();
        for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
            if (!entry.isEmpty() && !new File(entry).getName().matches(jars)) {
                urls.add(new File(entry).toURI().toURL());
            }
        }
        for (Path directory : more) {
            urls.add(directory.toUri().toURL());
        }
        return new URLClassLoader(urls.toArray(URL[]::new), ClassLoader.getPlatformClassLoader());
    }

    static URLClassLoader with(Path directory, Map<String, String> files) throws IOException {
        for (Map.Entry<String, String> file : files.entrySet()) {
            Path path = directory.resolve(file.getKey());
            Files.createDirectories(path.getParent());
            Files.writeString(path, file.getValue());
        }
        return new URLClassLoader(new URL[] {directory.toUri().toURL()}, ClassPaths.class.getClassLoader());
    }

    static <R> R in(ClassLoader loader, Supplier<R> work) {
        ClassLoader before = Thread.currentThread().getContextClassLoader();
        Thread.currentThread().setContextClassLoader(loader);
        try {
            return work.get();
        } finally {
            Thread.currentThread().setContextClassLoader(before);
        }
    }

    /** Runs {@link Samples} as a loader has it. */
    @SuppressWarnings("unchecked") // It is that class.
    static List<Map<String, String>> errorsIn(ClassLoader loader, Class<?> type) throws ReflectiveOperationException {
        Function<Class<?>, List<Map<String, String>>> samples = (Function<Class<?>, List<Map<String, String>>>)
                loader.loadClass(Samples.class.getName()).getConstructor().newInstance();
        Class<?> own = loader.loadClass(type.getName());
        return in(loader, () -> samples.apply(own));
    }
}
