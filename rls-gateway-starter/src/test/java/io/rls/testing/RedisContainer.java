package io.rls.testing;

import java.nio.file.Path;
import java.util.List;
import org.testcontainers.containers.BindMode;
import org.testcontainers.containers.GenericContainer;

/** Redis in Docker, on the host's network so that Cluster and Sentinel announce addresses a test can reach. */
final class RedisContainer implements Running {
    private final GenericContainer<?> container;

    private RedisContainer(GenericContainer<?> container) {
        this.container = container;
    }

    static Running start(Path folder, List<String> arguments) {
        GenericContainer<?> container = new GenericContainer<>(System.getProperty("rls.test.redis.image", "redis:7"));
        container
                .withNetworkMode("host")
                .withFileSystemBind(folder.toString(), "/data", BindMode.READ_WRITE)
                .withCreateContainerCmdModifier(create -> create.withEntrypoint("redis-server"))
                .withCommand(arguments.toArray(String[]::new))
                .start();
        return new RedisContainer(container);
    }

    @Override
    public boolean isAlive() {
        return container.isRunning();
    }

    @Override
    public void freeze() {
        container
                .getDockerClient()
                .pauseContainerCmd(container.getContainerId())
                .exec();
    }

    @Override
    public void thaw() {
        container
                .getDockerClient()
                .unpauseContainerCmd(container.getContainerId())
                .exec();
    }

    @Override
    public void kill() {
        container.stop();
    }

    @Override
    public String log() {
        return container.getLogs();
    }
}
