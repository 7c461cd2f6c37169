package io.rls.rule.format;

import io.rls.access.Address;
import io.rls.rule.Counting;
import io.rls.rule.Dimensions;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads where one rule names dimensions: its {@code dims} and each {@code when}. */
final class DimensionReader {

    private static final int MAX_DIMS = 16;
    private static final int MAX_NAME_LENGTH = 256;
    private static final String NAME = "a dimension such as ip, user_id or header:X-Tenant (no space after the colon)";
    private static final Pattern PREFIXED = Pattern.compile("(?is)(header|query|cookie|claim|var):(.*)");
    private static final Pattern HTTP_TOKEN = Pattern.compile("[\\w!#$%&'*+.^`|~-]+");
    private static final Pattern HOST_WITH_PORT = Pattern.compile("([^:]*|\\[.*]):\\d+");

    private final @Nullable List<String> variables;

    /** @param variables those of the rule's {@code match}; null when it has no pattern to hold names against */
    DimensionReader(@Nullable List<String> variables) {
        this.variables = variables;
    }

    List<String> dims(Value value) {
        // Blank text is how properties spell the empty list.
        if (value.isAbsent() && !value.node().isTextual()) {
            return Counting.DEFAULT.dims();
        }
        List<Value> items = value.names();
        if (items.size() > MAX_DIMS) {
            value.refuse("has " + items.size() + " dimensions; the most is " + MAX_DIMS);
        }
        List<String> dims = new ArrayList<>();
        Set<String> seen = new HashSet<>();
        for (Value item : items) {
            String written = item.requiredText(NAME);
            if (written != null) {
                dims.add(name(written, item, seen));
            }
        }
        return List.copyOf(dims);
    }

    Map<String, List<String>> when(Value value) {
        if (!value.isMap("{user_id: acme}")) {
            return Map.of();
        }
        Map<String, List<String>> when = new LinkedHashMap<>();
        Set<String> seen = new HashSet<>();
        value.entries().forEach((written, wanted) -> {
            String name = name(unbracketed(written), wanted, seen);
            List<Value> items = wanted.items();
            if (items.isEmpty()) {
                wanted.refuse("has no value, so it would never hold; write a value or a list of values");
            }
            Set<String> values = new LinkedHashSet<>();
            for (Value item : items) {
                String text = item.requiredText("a value or a list of values");
                if (text != null) {
                    values.add(asRequestsGiveIt(name, text, item));
                }
            }
            when.put(name, List.copyOf(values));
        });
        return Collections.unmodifiableMap(when);
    }

    /** Spring's users put brackets round map keys, and copy them from application.yml into files. */
    static String unbracketed(String key) {
        return key.startsWith("[") && key.endsWith("]") ? key.substring(1, key.length() - 1) : key;
    }

    private String name(String written, Value place, Set<String> seen) {
        String name = written.strip();
        Matcher prefixed = PREFIXED.matcher(name);
        if (name.isEmpty() || name.length() > MAX_NAME_LENGTH || name.chars().anyMatch(Character::isISOControl)) {
            place.refuse("must name " + NAME + ", in at most " + MAX_NAME_LENGTH + " printable characters");
        } else if (prefixed.matches()) {
            String kind = prefixed.group(1).toLowerCase(Locale.ROOT);
            String argument = prefixed.group(2).strip();
            checkArgument(kind, argument, place);
            name = kind + ":" + argument;
        }
        if (!seen.add(name.startsWith("header:") ? name.toLowerCase(Locale.ROOT) : name)) {
            place.refuse("repeats the dimension " + Problems.quote(name) + "; name it once");
        }
        return name;
    }

    private void checkArgument(String kind, String argument, Value place) {
        if (argument.isEmpty()) {
            place.refuse("needs a name after '" + kind + ":'");
        } else if (kind.equals("header") && !HTTP_TOKEN.matcher(argument).matches()) {
            place.refuse(Problems.quote(argument) + " is no header name; write one such as header:X-Tenant");
        } else if (kind.equals("var") && variables != null && !variables.contains(argument)) {
            place.refuse("needs a segment {" + Problems.printable(argument) + "} in match");
        }
    }

    private static String asRequestsGiveIt(String dimension, String text, Value place) {
        return switch (dimension) {
            case Dimensions.IP -> {
                Address address = Address.parse(text.strip());
                if (address == null) {
                    place.expect("one IP address (ranges belong in rls.ip-lists)");
                }
                yield address == null ? text : address.toString();
            }
            case "host" -> {
                if (HOST_WITH_PORT.matcher(text).matches()) {
                    place.expect("a host without its port");
                }
                yield text.strip().toLowerCase(Locale.ROOT);
            }
            case "method" -> text.strip().toUpperCase(Locale.ROOT);
            case "route" -> {
                if (text.startsWith("/")
                        && (text.contains("*") || text.contains("//") || (text.length() > 1 && text.endsWith("/")))) {
                    place.expect("an exact path with no doubled or trailing slash (patterns belong in match)");
                }
                yield text;
            }
            default -> text;
        };
    }
}
