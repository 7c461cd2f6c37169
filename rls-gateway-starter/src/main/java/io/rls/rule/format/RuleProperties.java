package io.rls.rule.format;

import io.rls.Internal;
import io.rls.rule.Rule;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.core.env.CompositePropertySource;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.Environment;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.SystemEnvironmentPropertySource;

/**
 * Reads {@code rls.rules} from the raw properties. Boot's binder would drop characters from map keys and pass over
 * unknown fields, so the tree is put together here and judged as a file's is.
 */
@Internal
public final class RuleProperties {

    private static final String PREFIX = "rls.rules";
    private static final Pattern VARIABLE = Pattern.compile("(?i)rls_rules(_\\d.*)?");

    private RuleProperties() {}

    /**
     * The list of the highest property source that has one. Lists are never merged, as Boot's are not.
     *
     * @throws InvalidRulesException with all of that list's problems
     */
    public static List<Rule> read(ConfigurableEnvironment environment) {
        return Objects.requireNonNullElse(firstList(environment.getPropertySources(), environment), List.of());
    }

    private static @Nullable List<Rule> firstList(Iterable<PropertySource<?>> sources, Environment environment) {
        for (PropertySource<?> source : sources) {
            List<Rule> rules = null;
            if (source instanceof CompositePropertySource composite) {
                rules = firstList(composite.getPropertySources(), environment);
            } else if (source instanceof EnumerablePropertySource<?> enumerable) {
                rules = list(enumerable, environment);
            }
            if (rules != null) {
                return rules;
            }
        }
        return null;
    }

    private static @Nullable List<Rule> list(EnumerablePropertySource<?> source, Environment environment) {
        Problems problems = new Problems(PREFIX + " in " + source.getName());
        WrittenText written = new WrittenText(source);
        PropertyTree tree = new PropertyTree();
        boolean defined = false;
        for (String name : source.getPropertyNames()) {
            String path = pathOf(name, source);
            if (path == null) {
                continue;
            }
            defined = true;
            try {
                String text = written.of(name);
                tree.put(path, text == null ? null : resolve(path, text, environment));
            } catch (IllegalArgumentException e) {
                problems.add(Problems.printable(name, 120), Problems.printable(String.valueOf(e.getMessage()), 200));
            }
        }
        return defined ? RuleReader.readAll(tree.rules(), problems) : null;
    }

    private static String resolve(String path, String text, Environment environment) {
        return path.endsWith(".description")
                ? environment.resolvePlaceholders(text)
                : environment.resolveRequiredPlaceholders(text);
    }

    /** What follows {@code rls.rules} in the name, or null for another property. */
    private static @Nullable String pathOf(String name, PropertySource<?> source) {
        if (source instanceof SystemEnvironmentPropertySource
                && VARIABLE.matcher(name).matches()) {
            return name.substring(PREFIX.length())
                    .toLowerCase(Locale.ROOT)
                    .replaceAll("_(\\d+)(?=_|$)", "[$1]")
                    .replaceAll("]_+", "].")
                    .replaceAll("\\.(when|costs|quota|breaker)_", ".$1.");
        }
        if (!name.regionMatches(true, 0, PREFIX, 0, PREFIX.length())) {
            return null;
        }
        String path = name.substring(PREFIX.length());
        return path.isEmpty() || path.startsWith("[") || path.startsWith(".") ? path : null;
    }
}
