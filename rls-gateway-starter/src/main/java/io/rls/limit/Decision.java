package io.rls.limit;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The answer to one request. Where several limits were checked, a denial reports the one with the longest wait and an
 * allowance the one with least left.
 */
public interface Decision {

    /** Whether the request may go on. */
    boolean allowed();

    /** Why, as a stable word such as {@code token_bucket_no_tokens} or {@code fail_open}. */
    String reason();

    /** The rule that is reported; null when no rule decided, as for an address on an IP list. */
    @Nullable
    String ruleId();

    /** The capacity of the limit or quota that is reported. */
    long limit();

    /** The least left among the limits checked, in whole units. */
    long remaining();

    /** 0 when allowed; else the wait after which the same request passes if nothing else is spent. */
    long retryAfterMs();

    /** Until the reported limit is whole again; on a denial, the same as {@link #retryAfterMs()}. */
    long resetMs();

    /** How long an allowed request should be held for its turn under {@code maxDelayMs}. */
    long delayMs();

    /** The ids of the rules that denied the request. */
    List<String> violatedRules();

    /** Whether a fail policy decided, because Redis gave no answer. */
    boolean degraded();
}
