package dev.urva.examples.store;

import dev.urva.examples.ExampleDatabase;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.mongodb.autoconfigure.MongoConnectionDetails;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Serves {@code /products} on loopback, from a throwaway database. Run it with {@code mvn -q -Pstore}. */
@SpringBootApplication
public class StoreApplication {
    public static void main(String[] arguments) {
        ConfigurableApplicationContext app = start(Integer.getInteger("port", 8080));
        System.out.println("Try: curl " + addressOf(app)
                + "/products --json '{\"sku\": \"T-1\", \"name\": \"Tea\", \"stock\": 100}'");
    }

    static ConfigurableApplicationContext start(int port, String... properties) {
        return new SpringApplicationBuilder(StoreApplication.class)
                .properties(
                        "server.address=127.0.0.1",
                        "server.port=" + port,
                        "spring.main.banner-mode=off",
                        "logging.level.root=warn")
                .properties(properties)
                .run();
    }

    static String addressOf(ConfigurableApplicationContext app) {
        return "http://127.0.0.1:" + app.getEnvironment().getProperty("local.server.port");
    }

    /** A real application sets {@code spring.mongodb.uri} in place of this. */
    @Configuration(proxyBeanMethods = false)
    @ConditionalOnProperty(name = "spring.mongodb.uri", havingValue = "none", matchIfMissing = true)
    static class Throwaway {
        @Bean
        ExampleDatabase database() {
            return new ExampleDatabase();
        }

        @Bean
        MongoConnectionDetails connection(ExampleDatabase database) {
            return database::connectionString;
        }
    }
}
