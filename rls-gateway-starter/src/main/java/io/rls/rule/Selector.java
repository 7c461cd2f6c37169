package io.rls.rule;

import io.rls.Internal;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Which requests a rule applies to.
 *
 * @param methods in upper case; empty for all
 * @param routes gateway route ids; empty for all
 * @param when each dimension with the values that satisfy it
 */
@Internal
public record Selector(
        String match,
        List<String> exclude,
        List<String> methods,
        List<String> routes,
        @Nullable ClientKind client,
        Map<String, List<String>> when) {

    /** The {@code match} of a rule that applies only when asked for by name. */
    public static final String NO_PATH = "none";

    public static final Selector BY_NAME = new Selector(NO_PATH, List.of(), List.of(), List.of(), null, Map.of());
}
