package io.rls.admin.redlimit;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.toml.TomlMapper;
import io.rls.admin.SettingsException;
import io.rls.rule.Rule;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.springframework.util.DigestUtils;

/**
 * What a RedLimit TOML file says. Its other settings ({@code env}, {@code [log]}, {@code [job]}, pool and worker counts)
 * have no counterpart here and are passed over.
 *
 * @param properties its settings as Spring properties
 */
record RedLimitFile(List<Rule> rules, Map<String, Object> properties, String version) {

    static final String SOURCE = "redlimit";

    private static final Map<String, String> PROPERTY_OF_SETTING = Map.of(
            "/namespace", "rls.redis.key-prefix",
            "/server/port", "server.port",
            "/server/cert_file", "server.ssl.certificate",
            "/server/key_file", "server.ssl.certificate-private-key",
            "/redis/host", "spring.data.redis.host",
            "/redis/port", "spring.data.redis.port",
            "/redis/username", "spring.data.redis.username",
            "/redis/password", "spring.data.redis.password");

    /** @throws SettingsException with all of the file's problems */
    static RedLimitFile read(String location) {
        try {
            return parse(location, Files.readString(Path.of(location)));
        } catch (NoSuchFileException e) {
            throw refusal(location, List.of("there is no such file"));
        } catch (CharacterCodingException e) {
            throw refusal(location, List.of("the text is not UTF-8, as TOML must be"));
        } catch (IOException | InvalidPathException e) {
            throw refusal(location, List.of("it cannot be read: " + e.getMessage()));
        }
    }

    static RedLimitFile parse(String location, String text) {
        JsonNode root;
        try {
            root = new TomlMapper().readTree(text.startsWith("\uFEFF") ? text.substring(1) : text);
        } catch (JsonProcessingException e) {
            // The exception's full message quotes the text, which may hold a password.
            JsonLocation at = e.getLocation();
            String line = at == null ? "" : "line " + at.getLineNr() + ": ";
            throw refusal(location, List.of(line + "invalid TOML: " + e.getOriginalMessage()));
        }
        List<String> problems = new ArrayList<>();
        List<Rule> rules = ScopeTables.read(root.path("rules"), problems);
        Map<String, Object> properties = propertiesOf(root, problems);
        if (!problems.isEmpty()) {
            throw refusal(location, problems);
        }
        String version =
                DigestUtils.md5DigestAsHex(root.path("rules").toString().getBytes(StandardCharsets.UTF_8));
        return new RedLimitFile(rules, properties, version);
    }

    private static Map<String, Object> propertiesOf(JsonNode root, List<String> problems) {
        Map<String, Object> properties = new HashMap<>();
        PROPERTY_OF_SETTING.forEach((setting, property) -> {
            JsonNode value = root.at(setting);
            String name = setting.substring(1).replace('/', '.');
            if (value.isContainerNode()) {
                problems.add(name + " must be a single value");
            } else if (name.endsWith(".port") && !value.isMissingNode() && !isPort(value.asText())) {
                problems.add(name + " must be a number from 0 to 65535");
            } else if (!value.asText().isEmpty()) {
                properties.put(property, value.asText());
            }
        });
        return properties;
    }

    private static boolean isPort(String text) {
        return text.matches("[0-9]{1,5}") && Integer.parseInt(text) <= 65_535;
    }

    private static SettingsException refusal(String location, List<String> problems) {
        return new SettingsException(
                "The RedLimit file " + location + " cannot be used:\n  - " + String.join("\n  - ", problems),
                "Correct the file, or name another in rls.admin.redlimit-config or CONFIG_FILE_PATH.");
    }

    /** Leaves the Redis password out. */
    @Override
    public String toString() {
        return SOURCE + " " + version;
    }
}
