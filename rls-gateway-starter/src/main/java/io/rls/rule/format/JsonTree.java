package io.rls.rule.format;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Parses JSON as people write it, with comments and trailing commas. Numbers keep their text: 1.10 may be a version. */
final class JsonTree {

    private static final JsonFactory FACTORY = JsonFactory.builder()
            .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS)
            .enable(JsonReadFeature.ALLOW_YAML_COMMENTS)
            .enable(JsonReadFeature.ALLOW_TRAILING_COMMA)
            .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(YamlTree.MAX_DEPTH)
                    .build())
            .build();

    /** Jackson's advice to programmers, which is of no use to the author of a document. */
    private static final Pattern INTERNALS = Pattern.compile("Source: [^;]*; |, from `[^`]*`|: enable `.*");

    private JsonTree() {}

    static JsonNode parse(String source, String text) {
        try (JsonParser parser = FACTORY.createParser(text)) {
            try {
                JsonNode tree = value(parser, parser.nextToken());
                if (parser.nextToken() != null) {
                    throw new JsonParseException(parser, "more follows the end of the document");
                }
                return tree;
            } catch (JsonProcessingException e) {
                JsonLocation at = Objects.requireNonNullElse(e.getLocation(), parser.currentLocation());
                String cause = INTERNALS.matcher(e.getOriginalMessage()).replaceAll("");
                throw new InvalidRulesException(
                        source,
                        "line " + at.getLineNr() + ", column " + at.getColumnNr() + ": invalid JSON: "
                                + Problems.printable(cause, 200) + Lookalikes.near(text, at.getLineNr()));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static JsonNode value(JsonParser parser, @Nullable JsonToken token) throws IOException {
        if (token == JsonToken.START_OBJECT) {
            ObjectNode object = JsonNodeFactory.instance.objectNode();
            for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
                if (object.has(key)) {
                    throw new JsonParseException(parser, "duplicate key " + Problems.quote(key) + "; keep one of them");
                }
                object.set(key, value(parser, parser.nextToken()));
            }
            return object;
        }
        if (token == JsonToken.START_ARRAY) {
            ArrayNode array = JsonNodeFactory.instance.arrayNode();
            for (JsonToken next = parser.nextToken(); next != JsonToken.END_ARRAY; next = parser.nextToken()) {
                array.add(value(parser, next));
            }
            return array;
        }
        return token == null || token == JsonToken.VALUE_NULL
                ? NullNode.getInstance()
                : TextNode.valueOf(parser.getText());
    }
}
