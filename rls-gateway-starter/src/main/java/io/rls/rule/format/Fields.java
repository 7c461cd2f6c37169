package io.rls.rule.format;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;

/** The fields of one object, found under any spelling of their names. Unknown and repeated ones are problems. */
final class Fields {

    /** The names that one kind of object may have. */
    static final class Names {

        private final Map<String, String> byFolded = new LinkedHashMap<>();

        Names(String... names) {
            for (String name : names) {
                byFolded.put(Spelling.fold(name), name);
            }
        }

        boolean contains(String written) {
            return byFolded.containsKey(Spelling.fold(written));
        }

        Collection<String> all() {
            return byFolded.values();
        }
    }

    private final Value object;
    private final Map<String, JsonNode> found = new HashMap<>();

    Fields(Value object, Names names) {
        this.object = object;
        Map<String, String> spelled = new HashMap<>();
        object.entries().forEach((written, value) -> {
            String name = names.byFolded.get(Spelling.fold(written));
            if (name == null) {
                value.refuse(unknown(written, names));
            } else if (spelled.putIfAbsent(name, written) != null) {
                value.refuse("repeats " + Problems.quote(spelled.getOrDefault(name, name)) + "; keep one of them");
            } else {
                found.put(name, value.node());
            }
        });
    }

    private String unknown(String written, Names names) {
        String nearest = object.problems().isFull() ? null : Spelling.nearest(written, names.all());
        return nearest != null
                ? "unknown field; did you mean '" + nearest + "'?"
                : "unknown field; the fields are " + String.join(", ", names.all());
    }

    Value get(String name) {
        return object.child(name, found.getOrDefault(name, MissingNode.getInstance()));
    }
}
