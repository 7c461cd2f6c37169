package io.rls.fleet;

import io.lettuce.core.codec.Base16;
import io.rls.rule.CompiledRule;
import io.rls.rule.Rule;
import io.rls.rule.format.StoredRuleFormat;
import java.nio.charset.StandardCharsets;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A node's own rules as it publishes them: one stored-format rule a line, named by the digest of the text. */
record PublishedRules(String digest, String text) {

    static PublishedRules of(List<CompiledRule> rules) {
        String text = rules.stream()
                .sorted(Comparator.comparing(CompiledRule::id))
                .map(rule -> StoredRuleFormat.write(rule.rule()))
                .collect(Collectors.joining("\n"));
        return new PublishedRules(digestOf(text), text);
    }

    /** Null unless the text is the one that the digest names. Rules that this release cannot read are left out. */
    static @Nullable List<Rule> read(String digest, @Nullable String text) {
        if (text == null || !digestOf(text).equals(digest)) {
            return null;
        }
        return text.lines()
                .map(line -> StoredRuleFormat.read(line).rule())
                .filter(Objects::nonNull)
                .toList();
    }

    private static String digestOf(String text) {
        return Base16.digest(text.getBytes(StandardCharsets.UTF_8));
    }
}
