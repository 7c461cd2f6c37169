package io.rls.source;

import io.rls.Internal;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * How one source is doing.
 *
 * @param healthy whether its latest attempt went well
 * @param version of the rules in force from it
 * @param lastSuccess when it last delivered or confirmed good rules
 * @param lastError stays after it has recovered
 */
@Internal
public record SourceStatus(
        String name,
        boolean healthy,
        int ruleCount,
        @Nullable String version,
        @Nullable Instant lastSuccess,
        @Nullable String lastError,
        @Nullable Instant lastErrorAt,
        long failures) {}
