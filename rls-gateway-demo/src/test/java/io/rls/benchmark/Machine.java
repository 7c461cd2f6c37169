package io.rls.benchmark;

import com.sun.management.OperatingSystemMXBean;
import io.github.bucket4j.Bucket;
import io.rls.testing.RedisServer;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.springframework.boot.SpringBootVersion;
import org.springframework.cloud.gateway.filter.GlobalFilter;

/** The hardware and the versions that a run's figures belong to. */
final class Machine {
    static final OperatingSystemMXBean SYSTEM = ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);

    private Machine() {}

    static String describe() {
        try (RedisServer redis = RedisServer.start()) {
            return "%s, %d cores, %d GiB, %s. Load, servers and Redis share those cores, over loopback.%n"
                            .formatted(
                                    processor(),
                                    SYSTEM.getAvailableProcessors(),
                                    Math.round(SYSTEM.getTotalMemorySize() / 0x1p30),
                                    SYSTEM.getName())
                    + "JDK %s (`%s`), Redis %s, Boot %s, %s, %s."
                            .formatted(
                                    Runtime.version(),
                                    String.join(" ", Options.jvmOptions()),
                                    redis.info("redis_version"),
                                    SpringBootVersion.getVersion(),
                                    jarOf(GlobalFilter.class),
                                    jarOf(Bucket.class));
        }
    }

    private static String jarOf(Class<?> type) {
        return type.getProtectionDomain()
                .getCodeSource()
                .getLocation()
                .getPath()
                .replaceAll(".*/|\\.jar$", "");
    }

    private static String processor() {
        try (Stream<String> lines = Files.lines(Path.of("/proc/cpuinfo"))) {
            return lines.filter(line -> line.startsWith("model name"))
                    .map(line -> line.substring(line.indexOf(':') + 1).strip())
                    .findFirst()
                    .orElse(SYSTEM.getArch());
        } catch (IOException notLinux) {
            return SYSTEM.getArch();
        }
    }
}
