package io.rls.fleet;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a node writes about itself, as JSON.
 *
 * @param rules the digest that its own rules are published under
 * @param left whether it has shut down; a report that is simply gone may have been lost by Redis
 */
record Report(int format, Node node, String rules, boolean left) {

    static final int FORMAT = 1;
    static final long STALE_AFTER_MS = 5000;
    static final long GONE_AFTER_MS = 300_000;

    private static final ObjectMapper JSON =
            new ObjectMapper().disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);

    /** Null for anything that this release cannot read. */
    static @Nullable Report parse(String json) {
        try {
            JsonNode tree = JSON.readTree(json);
            JsonNode node = tree.path("node");
            boolean whole = tree.path("format").asInt() == FORMAT
                    && tree.path("rules").isTextual()
                    && Stream.of("id", "role", "host", "store", "sources").allMatch(node::hasNonNull);
            return whole ? JSON.treeToValue(tree, Report.class) : null;
        } catch (JsonProcessingException e) {
            return null;
        }
    }

    String toJson() {
        return JSON.valueToTree(this).toString();
    }

    boolean isStale(long nowMs) {
        return nowMs - node.lastSeen() > STALE_AFTER_MS;
    }

    boolean isGone(long nowMs) {
        return Math.abs(nowMs - node.lastSeen()) > GONE_AFTER_MS;
    }
}
