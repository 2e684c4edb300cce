package dev.urva.test;

import com.mongodb.ConnectionString;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoDatabase;
import dev.urva.mongo.Odm;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.extension.ConditionEvaluationResult;
import org.junit.jupiter.api.extension.ExecutionCondition;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;
import org.junit.platform.commons.support.AnnotationSupport;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gives each test a database of its own, through a parameter of type {@link Odm}, {@link MongoDatabase} or
 * {@link TestDatabase}. A test shares it with its {@code @BeforeEach} and {@code @AfterEach} methods.
 *
 * <p>One server serves the whole run: the first that is there of {@code urva.test.uri}, a container of
 * {@code urva.test.image}, a local {@code urva.test.mongod}, and the embedded one. {@code urva.test.server} forces one. They
 * are system properties or JUnit configuration parameters.
 */
public final class UrvaExtension implements ParameterResolver, ExecutionCondition {
    private static final Logger LOG = LoggerFactory.getLogger(UrvaExtension.class);
    private static final ExtensionContext.Namespace NAMESPACE = ExtensionContext.Namespace.create(UrvaExtension.class);

    /** Makes the extension; JUnit does that for {@code @ExtendWith(UrvaExtension.class)}. */
    public UrvaExtension() {}

    private record Running(Server server, MongoClient client, Databases databases) implements AutoCloseable {
        @Override
        public void close() {
            client.close();
            server.stop().run();
        }
    }

    private record Lease(Databases from, String holder, TestDatabase test) implements AutoCloseable {
        @Override
        public void close() {
            from.takeBack(holder, test.database());
        }
    }

    @Override
    public ExtensionContextScope getTestInstantiationExtensionContextScope(ExtensionContext root) {
        return ExtensionContextScope.TEST_METHOD;
    }

    @Override
    public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
        return List.of(Odm.class, MongoDatabase.class, TestDatabase.class)
                .contains(parameter.getParameter().getType());
    }

    @Override
    public Object resolveParameter(ParameterContext parameter, ExtensionContext context) {
        Running running = running(context);
        Function<String, Lease> lease = id -> new Lease(
                running.databases(),
                id,
                new TestDatabase(
                        running.server(), running.client(), running.databases().lend(id)));
        TestDatabase test = context.getStore(NAMESPACE)
                .computeIfAbsent(context.getUniqueId(), lease, Lease.class)
                .test();
        Class<?> type = parameter.getParameter().getType();
        return type == Odm.class ? test.odm() : type == MongoDatabase.class ? test.database() : test;
    }

    @Override
    public ConditionEvaluationResult evaluateExecutionCondition(ExtensionContext context) {
        return AnnotationSupport.findAnnotation(context.getElement(), NeedsRealServer.class)
                .filter(need -> !running(context).server().isReal())
                .map(need -> ConditionEvaluationResult.disabled("Needs a real MongoDB server: " + need.value()))
                .orElse(ConditionEvaluationResult.enabled("The server will do"));
    }

    private static Running running(ExtensionContext context) {
        return context.getRoot()
                .getStore(NAMESPACE)
                .computeIfAbsent(Running.class, key -> start(context), Running.class);
    }

    private static Running start(ExtensionContext context) {
        Server server =
                new Servers(name -> context.getConfigurationParameter(name).orElse(null)).start();
        ConnectionString address = new ConnectionString(server.uri());
        LOG.info("Tests use the {} server at {}", server.kind(), address.getHosts());
        MongoClient client = MongoClients.create(address);
        try {
            return new Running(server, client, new Databases(client, address));
        } catch (RuntimeException e) {
            client.close();
            server.stop().run();
            throw e;
        }
    }
}
