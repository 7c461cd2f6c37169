package io.rls.admin.api;

import io.rls.rule.CompiledRule;
import io.rls.rule.format.RuleWriter;
import io.rls.source.RuleRegistry;
import io.rls.state.StoredRules;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.util.DigestUtils;

/** A stored rule's ETag names its revision. Any other rule's comes from its content, so every instance gives the same. */
final class EntityTags {

    private EntityTags() {}

    static String of(CompiledRule rule) {
        return DigestUtils.md5DigestAsHex(
                RuleWriter.toJson(rule.rule()).toString().getBytes(StandardCharsets.UTF_8));
    }

    /** What {@code If-Match} and {@code If-None-Match} ask of the rule in force. */
    static StoredRules.Precondition precondition(HttpHeaders headers, String ruleId, RuleRegistry registry) {
        List<String> match = headers.get(HttpHeaders.IF_MATCH);
        List<String> noneMatch = headers.get(HttpHeaders.IF_NONE_MATCH);
        if (match == null && noneMatch == null) {
            return StoredRules.Precondition.NONE;
        }
        return stored -> {
            String current =
                    stored != null ? stored : ofOtherSource(registry.snapshot().byId(ruleId));
            return (match == null || names(match, current)) && (noneMatch == null || !names(noneMatch, current));
        };
    }

    private static @Nullable String ofOtherSource(@Nullable CompiledRule rule) {
        return rule == null || rule.source().equals(StoredRules.SOURCE) ? null : of(rule);
    }

    /** A proxy that compresses makes tags weak, and shells eat quotes; neither changes which revision is meant. */
    private static boolean names(List<String> lines, @Nullable String current) {
        return current != null
                && lines.stream()
                        .flatMap(line -> Stream.of(line.split(",", -1)))
                        .map(tag -> tag.strip().replaceFirst("^W/", "").replace("\"", ""))
                        .anyMatch(tag -> tag.equals("*") || tag.equals(current));
    }
}
