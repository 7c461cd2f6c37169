package io.rls.rule.format;

import io.rls.rule.ClientKind;
import io.rls.rule.PathPattern;
import io.rls.rule.Selector;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the fields that say which requests a rule applies to. */
final class SelectorReader {

    /** Extension methods such as PROPFIND and M-SEARCH are welcome. */
    static final Pattern METHOD = Pattern.compile("[A-Za-z][A-Za-z_-]{0,31}");

    static final Map<String, ClientKind> CLIENTS = RuleReader.byName(ClientKind.values());

    private static final String PATTERN = "a path pattern such as /api/**";
    private static final String A_METHOD = "an HTTP method such as GET (leave methods out for all)";
    private static final Set<String> NO_METHODS = Set.of("ALL", "ANY");

    private final Fields rule;
    private final String match;
    private final DimensionReader dimensions;

    SelectorReader(Fields rule) {
        this.rule = rule;
        Value value = rule.get("match");
        String text = value.requiredText(PATTERN + ", or none");
        if (text == null || text.strip().equalsIgnoreCase(Selector.NO_PATH)) {
            match = Selector.NO_PATH;
            dimensions = new DimensionReader(null);
        } else {
            match = text.strip();
            PathPattern pattern = parse(match, value);
            dimensions = new DimensionReader(pattern == null ? null : pattern.variables());
        }
    }

    /** Knows the variables of this rule's pattern. */
    DimensionReader dimensions() {
        return dimensions;
    }

    Selector read() {
        return new Selector(
                match,
                exclude(),
                methods(),
                routes(),
                rule.get("client").oneOf(CLIENTS),
                dimensions.when(rule.get("when")));
    }

    private List<String> exclude() {
        Set<String> patterns = new LinkedHashSet<>();
        for (Value item : rule.get("exclude").items()) {
            String text = item.requiredText(PATTERN);
            if (text != null && parse(text.strip(), item) != null) {
                patterns.add(text.strip());
            }
        }
        return List.copyOf(patterns);
    }

    private List<String> methods() {
        Set<String> methods = new LinkedHashSet<>();
        for (Value item : rule.get("methods").names()) {
            String method = item.node().asText("").strip().toUpperCase(Locale.ROOT);
            if (METHOD.matcher(method).matches() && !NO_METHODS.contains(method)) {
                methods.add(method);
            } else {
                item.expect(A_METHOD);
            }
        }
        return List.copyOf(methods);
    }

    private List<String> routes() {
        Set<String> routes = new LinkedHashSet<>();
        for (Value item : rule.get("routes").names()) {
            String route = item.requiredText("the id of a gateway route");
            if (route != null) {
                routes.add(route.strip());
            }
        }
        return List.copyOf(routes);
    }

    private static @Nullable PathPattern parse(String text, Value place) {
        if (text.codePoints().anyMatch(Problems::isInvisible)) {
            place.refuse(Problems.quote(text) + " has an invisible character; remove it, or write it percent-encoded");
            return null;
        }
        try {
            return PathPattern.parse(text);
        } catch (IllegalArgumentException e) {
            place.refuse(Problems.quote(text) + " is no path pattern: " + e.getMessage());
            return null;
        }
    }
}
