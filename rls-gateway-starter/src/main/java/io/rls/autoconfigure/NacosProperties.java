package io.rls.autoconfigure;

import io.rls.source.NacosDocument;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.core.env.Environment;

/**
 * Rules from a Nacos document.
 *
 * @param addr Nacos servers as host:port, separated by commas. Defaults to the server-addr under spring.cloud.nacos, else 127.0.0.1:8848.
 * @param namespace Id of the document's namespace. Defaults to spring.cloud.nacos.config.namespace, else the public one.
 * @param group Group of the document.
 * @param dataId Data id of the JSON or YAML rules document. Setting it turns this source on.
 * @param username Nacos user. Defaults to the username under spring.cloud.nacos.
 * @param password That user's password. Defaults to the password under spring.cloud.nacos.
 * @param pollIntervalMs Milliseconds between the polls that back up Nacos's pushes.
 * @param timeoutMs Milliseconds that one fetch may take. Making the first connection is not counted.
 * @param failPolicy What a failed first load does: fail-open starts without these rules and keeps trying, fail-closed refuses to start.
 */
@ConfigurationProperties("rls.nacos")
record NacosProperties(
        @Nullable String addr,
        @Nullable String namespace,
        @DefaultValue("DEFAULT_GROUP") String group,
        @Nullable String dataId,
        @Nullable String username,
        @Nullable String password,
        @DefaultValue("5000") long pollIntervalMs,
        @DefaultValue("2000") long timeoutMs,
        @DefaultValue("fail-open") String failPolicy) {

    NacosProperties {
        if (pollIntervalMs < 1 || timeoutMs < 1) {
            throw new IllegalArgumentException(
                    "rls.nacos.poll-interval-ms and rls.nacos.timeout-ms must be at least 1");
        }
        if (!failPolicy.matches("(?i)(fail[-_]?)?(open|closed)")) {
            throw new IllegalArgumentException("rls.nacos.fail-policy must be fail-open or fail-closed");
        }
    }

    /** Null while no data id is set. */
    @Nullable
    NacosDocument document(Environment environment) {
        if (dataId == null || dataId.isBlank()) {
            return null;
        }
        Map<String, String> client = new HashMap<>();
        put(client, "serverAddr", addr, "server-addr", environment);
        put(client, "namespace", namespace, "namespace", environment);
        put(client, "username", username, "username", environment);
        put(client, "password", password, "password", environment);
        put(client, "contextPath", null, "context-path", environment);
        put(client, "accessKey", null, "access-key", environment);
        put(client, "secretKey", null, "secret-key", environment);
        if (!client.containsKey("serverAddr")) {
            put(client, "endpoint", null, "endpoint", environment);
        }
        if (!client.containsKey("endpoint")) {
            client.putIfAbsent("serverAddr", "127.0.0.1:8848");
        }
        boolean required = failPolicy.toLowerCase(Locale.ROOT).endsWith("closed");
        return new NacosDocument(client, group.strip(), dataId.strip(), pollIntervalMs, timeoutMs, required);
    }

    /** An own value that is empty leaves the setting unset, which is how the public namespace is asked for. */
    private static void put(
            Map<String, String> client, String key, @Nullable String own, String shared, Environment environment) {
        String value = own != null ? own : environment.getProperty("spring.cloud.nacos.config." + shared);
        value = value != null ? value : environment.getProperty("spring.cloud.nacos." + shared);
        if (value != null && !value.isBlank()) {
            client.put(key, value);
        }
    }

    /** Without the password. */
    @Override
    public String toString() {
        return "NacosProperties[" + group + "/" + dataId + "]";
    }
}
