package dev.urva.test;

import static java.util.Objects.requireNonNull;

import com.github.dockerjava.api.model.ExposedPort;
import com.github.dockerjava.api.model.PortBinding;
import com.github.dockerjava.api.model.Ports;
import java.util.List;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.mongodb.MongoDBContainer;
import org.testcontainers.utility.DockerImageName;

/** MongoDB in a container, as a one-node replica set. Testcontainers' reaper removes it if the JVM is killed. */
final class ContainerServer {
    private static final int PORT = 27017;

    private ContainerServer() {}

    static boolean isAvailable() {
        return DockerClientFactory.instance().isDockerAvailable();
    }

    static Server start(String image) {
        MongoDBContainer container =
                new MongoDBContainer(DockerImageName.parse(image).asCompatibleSubstituteFor("mongo"));
        // withReplicaSet() would need a shell in the image, so the driver initiates the set.
        container.withCommand("--replSet", ReplicaSets.NAME);
        if (List.of("localhost", "127.0.0.1")
                .contains(DockerClientFactory.instance().dockerHostIpAddress())) {
            // The server has no password, so it must not be published beyond this machine.
            PortBinding loopback = new PortBinding(Ports.Binding.bindIp("127.0.0.1"), ExposedPort.tcp(PORT));
            container.withCreateContainerCmdModifier(
                    command -> requireNonNull(command.getHostConfig()).withPortBindings(loopback));
        }
        try {
            container.start();
            String uri = "mongodb://" + container.getHost() + ":" + container.getMappedPort(PORT)
                    + "/?directConnection=true";
            ReplicaSets.initiate(uri, List.of("127.0.0.1:" + PORT));
            return new Server("container", uri, container::stop);
        } catch (RuntimeException e) {
            container.stop();
            throw e;
        }
    }
}
