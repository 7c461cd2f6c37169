package io.rls.admin.redlimit;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.rls.admin.http.ApiException;
import io.rls.rule.Algorithm;
import io.rls.rule.Rule;
import io.rls.rule.Selector;
import io.rls.rule.format.InvalidRulesException;
import io.rls.rule.format.Problem;
import io.rls.rule.format.RuleReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Rewrites each {@code [rules.SCOPE]} as a rule for the validator, and its complaints back into the file's terms. */
final class ScopeTables {

    private static final List<String> KEYS = List.of("limit", "quantity", "path");
    private static final List<String> NUMBERS = List.of("limit", "windowMs", "burst", "burstWindowMs");

    private ScopeTables() {}

    static List<Rule> read(JsonNode tables, List<String> problems) {
        List<Rule> rules = new ArrayList<>();
        if (!tables.isObject()) {
            problems.add("there is no scope; write tables such as [rules.core] with limit = [100, 10000]");
        } else if (tables.size() > RuleReader.MAX_RULES) {
            problems.add("there are " + tables.size() + " scopes; a source holds at most " + RuleReader.MAX_RULES);
        } else {
            for (Map.Entry<String, JsonNode> table : tables.properties()) {
                String place = "scope " + ApiException.quote(table.getKey()) + ", ";
                read(table.getKey(), table.getValue(), rules, problem -> problems.add(place + problem));
            }
        }
        return rules;
    }

    private static void read(String scope, JsonNode table, List<Rule> rules, Consumer<String> problems) {
        table.propertyStream()
                .map(Map.Entry::getKey)
                .filter(key -> !KEYS.contains(key))
                .forEach(key -> problems.accept(key + ": unknown key; a scope has limit, quantity and path"));
        JsonNode numbers = table.path("limit");
        if (!numbers.isArray() || numbers.size() < 2 || numbers.size() > NUMBERS.size()) {
            problems.accept("limit: must be two to four numbers, [limit, windowMs, burst, burstWindowMs]");
            return;
        }
        ObjectNode rule = JsonNodeFactory.instance
                .objectNode()
                .put("ruleId", scope)
                .put("match", Selector.NO_PATH)
                .put("algo", Algorithm.FIXED_WINDOW.id());
        for (int i = 0; i < numbers.size(); i++) {
            rule.set(NUMBERS.get(i), numbers.get(i));
        }
        if (rule.path("burstWindowMs").asText().equals("0")) {
            // RedLimit takes 0 for its default, which is ours too.
            rule.remove("burstWindowMs");
        }
        rule.set("cost", table.get("quantity"));
        rule.set("costs", table.get("path"));
        try {
            rules.add(RuleReader.read(RedLimitFile.SOURCE, rule));
        } catch (InvalidRulesException e) {
            e.problems().forEach(problem -> problems.accept(keyOf(problem) + ": " + problem.message()));
        }
    }

    private static String keyOf(Problem problem) {
        String field = problem.field();
        if (NUMBERS.contains(field)) {
            return "limit[" + NUMBERS.indexOf(field) + "] (" + field + ")";
        }
        return switch (field) {
            case "ruleId" -> "name";
            case "cost" -> "quantity";
            default -> field.replaceFirst("^costs", "path");
        };
    }
}
