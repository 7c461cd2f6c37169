package io.rls.testing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;

/** Holds a table of docs/properties.md against the metadata from which IDEs complete a module's properties. */
public final class PropertyManual {

    private static final String HEAD = "| property | default | meaning |\n| --- | --- | --- |\n";

    private PropertyManual() {}

    /** The table as it should be is left in {@code target/properties.md}, ready to paste. */
    public static void assertListsThisModule() throws IOException {
        JsonNode metadata = new JsonMapper()
                .readTree(Path.of("target/classes/META-INF/spring-configuration-metadata.json")
                        .toFile());
        Map<String, String> rows = new TreeMap<>();
        for (JsonNode property : metadata.get("properties")) {
            String name = property.get("name").asText();
            String description = property.path("description").asText().replaceAll("\\s+", " ");
            assertThat(description).as("the description of %s", name).isNotBlank();
            JsonNode value = property.path("defaultValue");
            String text = value.isArray() ? value.toString().replaceAll("[\\[\\]\"]", "") : value.asText();
            rows.put(
                    name,
                    "| `%s` | %s | %s |\n".formatted(name, text.isEmpty() ? "none" : "`" + text + "`", description));
        }
        String table = HEAD + String.join("", rows.values());
        Files.writeString(Path.of("target/properties.md"), table);
        assertThat(Files.readString(Path.of("../docs/properties.md")).replace("\r\n", "\n") + "\n")
                .as("docs/properties.md; the true table is in target/properties.md")
                .contains(table + "\n");
    }
}
