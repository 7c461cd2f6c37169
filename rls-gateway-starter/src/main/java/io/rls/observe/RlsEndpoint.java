package io.rls.observe;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.rls.Internal;
import io.rls.rule.CompiledRule;
import io.rls.rule.format.RuleWriter;
import io.rls.source.RuleRegistry;
import io.rls.store.CounterStore;
import java.util.LinkedHashMap;
import java.util.Map;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;

/** Shows the rules in force on this node, their sources and the state of the store. */
@Internal
@Endpoint(id = "rls")
public final class RlsEndpoint {

    private final ObjectMapper mapper = new ObjectMapper();
    private final RuleRegistry rules;
    private final CounterStore store;

    public RlsEndpoint(RuleRegistry rules, CounterStore store) {
        this.rules = rules;
        this.store = store;
    }

    @ReadOperation
    public Map<String, Object> state() {
        Map<String, Object> state = new LinkedHashMap<>();
        state.put("store", Reports.store(store));
        state.put("sources", Reports.sources(rules));
        state.put("rules", rules.snapshot().rules().stream().map(this::plain).toList());
        return state;
    }

    /** Jackson 3 would not know a Jackson 2 tree. */
    private Object plain(CompiledRule rule) {
        return mapper.convertValue(RuleWriter.toJson(rule.rule()).put("source", rule.source()), Map.class);
    }
}
