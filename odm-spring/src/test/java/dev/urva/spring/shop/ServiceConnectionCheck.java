package dev.urva.spring.shop;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.dockerjava.api.model.ExposedPort;
import com.github.dockerjava.api.model.PortBinding;
import com.github.dockerjava.api.model.Ports;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import dev.urva.spring.Apps;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.testcontainers.service.connection.ServiceConnection;
import org.springframework.context.annotation.Bean;
import org.springframework.test.annotation.DirtiesContext;
import org.testcontainers.mongodb.MongoDBContainer;
import org.testcontainers.utility.DockerImageName;

/** Needs Docker, and so runs only when it is asked for by name. */
@SpringBootTest(
        classes = {Shop.class, ServiceConnectionCheck.Containers.class},
        webEnvironment = SpringBootTest.WebEnvironment.NONE)
@DirtiesContext
class ServiceConnectionCheck {
    static class Containers {
        @Bean
        @ServiceConnection
        MongoDBContainer container() {
            PortBinding loopback = new PortBinding(Ports.Binding.bindIp("127.0.0.1"), ExposedPort.tcp(27017));
            return new MongoDBContainer(DockerImageName.parse(System.getProperty("urva.test.image", "mongo:8.0"))
                            .asCompatibleSubstituteFor("mongo"))
                    .withCreateContainerCmdModifier(
                            command -> command.getHostConfig().withPortBindings(loopback));
        }
    }

    @Test
    void repositoriesUseTheContainer(@Autowired Products products, @Autowired MongoDBContainer mongo) {
        products.save(Product.of("tea"));
        try (MongoClient client = MongoClients.create(mongo.getConnectionString())) {
            assertThat(Apps.stored(client.getDatabase("test"), "product")).hasSize(1);
        }
    }
}
