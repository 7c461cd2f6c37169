package io.rls.rule.format;

import io.rls.rule.Breaker;
import io.rls.rule.Enforcement;
import io.rls.rule.FailPolicy;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads whether and how a rule's denials take effect. */
final class EnforcementReader {

    static final Fields.Names BREAKER = new Fields.Names(
            "enabled",
            "rlDenyThreshold",
            "rlDenyWindowMs",
            "minOpenMs",
            "halfOpenProbePercent",
            "halfOpenMinPass",
            "halfOpenMaxFail");
    static final Map<String, FailPolicy> FAIL_POLICIES = failPolicies();

    private EnforcementReader() {}

    private static Map<String, FailPolicy> failPolicies() {
        Map<String, FailPolicy> policies = RuleReader.byName(FailPolicy.values());
        policies.put("fail-open", FailPolicy.OPEN);
        policies.put("fail-closed", FailPolicy.CLOSED);
        return policies;
    }

    static Enforcement read(Fields rule) {
        return new Enforcement(
                rule.get("enabled").flag(true),
                rule.get("shadow").flag(false),
                breaker(rule.get("breaker")),
                rule.get("failPolicy").oneOf(FAIL_POLICIES));
    }

    private static @Nullable Breaker breaker(Value value) {
        if (!value.isMap("{enabled: true}") || value.node().isEmpty()) {
            return null;
        }
        Fields fields = new Fields(value, BREAKER);
        boolean enabled = fields.get("enabled").flag(false);
        // Pixiu-RLS clients send zeros for a breaker that they do not use.
        long min = enabled ? 1 : 0;
        Breaker defaults = Breaker.DEFAULTS;
        return new Breaker(
                enabled,
                fields.get("rlDenyThreshold").number(min, AllowanceReader.MAX_UNITS, defaults.rlDenyThreshold()),
                fields.get("rlDenyWindowMs").number(min, Window.MAX_MS, defaults.rlDenyWindowMs()),
                fields.get("minOpenMs").number(min, Window.MAX_MS, defaults.minOpenMs()),
                fields.get("halfOpenProbePercent").number(min, 100, defaults.halfOpenProbePercent()),
                fields.get("halfOpenMinPass").number(min, AllowanceReader.MAX_UNITS, defaults.halfOpenMinPass()),
                fields.get("halfOpenMaxFail").number(min, AllowanceReader.MAX_UNITS, defaults.halfOpenMaxFail()));
    }
}
