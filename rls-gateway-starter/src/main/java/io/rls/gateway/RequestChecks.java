package io.rls.gateway;

import io.rls.access.AccessLists;
import io.rls.limit.Check;
import io.rls.rule.CompiledRule;
import io.rls.rule.Dimensions;
import io.rls.rule.Fingerprint;
import io.rls.rule.OnMissing;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns a request's matching rules, and the redlist, into what the engine decides. */
final class RequestChecks {

    private RequestChecks() {}

    /** @param redlistRule null when nobody is redlisted */
    static List<Check> of(
            RuleMatches matches, @Nullable CompiledRule redlistRule, RequestDimensions dimensions, AccessLists lists) {
        List<CompiledRule> rules = matches.rules();
        List<Check> checks = new ArrayList<>(rules.size());
        for (int i = 0; i < rules.size(); i++) {
            CompiledRule rule = rules.get(i);
            dimensions.readBy(rule);
            if (rule.mismatch(dimensions) == null) {
                Check check = Check.of(rule, dimensions, matches.cost(rule, lists), OnMissing.IP);
                if (check != null) {
                    checks.add(check);
                }
            }
        }
        if (redlistRule != null) {
            addRedlisted(checks, redlistRule, dimensions, lists);
        }
        return checks;
    }

    /** Each listed identity has its own counter, so that changing the others gains nothing. */
    private static void addRedlisted(
            List<Check> checks, CompiledRule rule, RequestDimensions dimensions, AccessLists lists) {
        dimensions.readBy(rule);
        if (rule.mismatch(dimensions) != null) {
            return;
        }
        if (isListed(dimensions.value(Dimensions.USER_ID), lists)) {
            checks.add(countedBy(Dimensions.USER_ID, rule, dimensions));
        }
        if (isListed(dimensions.value(Dimensions.API_KEY), lists)) {
            checks.add(countedBy(Dimensions.API_KEY, rule, dimensions));
        }
        if (isListed(dimensions.countedAddress(), lists)
                || (!dimensions.address().isV4() && isListed(dimensions.value(Dimensions.IP), lists))) {
            checks.add(countedBy(Dimensions.IP, rule, dimensions));
        }
    }

    private static boolean isListed(@Nullable String id, AccessLists lists) {
        return id != null && lists.isRedlisted(id);
    }

    private static Check countedBy(String dimension, CompiledRule rule, Dimensions dimensions) {
        Fingerprint.Builder values = Fingerprint.builder();
        Check.addValue(values, dimension, dimensions);
        return Check.on(rule, values.build(), rule, rule.limitFor(dimensions), 1);
    }
}
