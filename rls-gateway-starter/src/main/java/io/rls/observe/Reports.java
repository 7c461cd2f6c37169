package io.rls.observe;

import io.rls.source.RuleRegistry;
import io.rls.source.SourceStatus;
import io.rls.store.CounterStore;
import io.rls.store.StoreStatus;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A node's state as plain maps, which read the same through whichever JSON library the application has. */
final class Reports {

    private Reports() {}

    static Map<String, Object> store(CounterStore store) {
        StoreStatus status = store.status();
        Map<String, Object> report = new LinkedHashMap<>();
        report.put("mode", status.mode());
        report.put("up", status.up());
        putText(report, "error", status.error());
        report.put("failures", status.failures());
        report.put("overloads", status.overloads());
        report.put("servers", status.servers().stream().map(Reports::server).toList());
        return report;
    }

    static List<Map<String, Object>> sources(RuleRegistry rules) {
        return rules.statuses().stream().map(Reports::source).toList();
    }

    private static Map<String, Object> server(StoreStatus.Server server) {
        Map<String, Object> report = new LinkedHashMap<>();
        report.put("address", server.address());
        report.put("up", server.up());
        putText(report, "error", server.error());
        return report;
    }

    private static Map<String, Object> source(SourceStatus source) {
        Map<String, Object> report = new LinkedHashMap<>();
        report.put("name", source.name());
        report.put("healthy", source.healthy());
        report.put("ruleCount", source.ruleCount());
        report.put("failures", source.failures());
        putText(report, "version", source.version());
        putText(report, "lastSuccess", source.lastSuccess());
        putText(report, "lastError", source.lastError());
        putText(report, "lastErrorAt", source.lastErrorAt());
        return report;
    }

    private static void putText(Map<String, Object> report, String name, @Nullable Object value) {
        if (value != null) {
            report.put(name, value.toString());
        }
    }
}
