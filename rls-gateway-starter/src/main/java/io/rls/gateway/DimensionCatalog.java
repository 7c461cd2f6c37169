package io.rls.gateway;

import io.rls.Internal;
import io.rls.gateway.Dimension.Kind;
import io.rls.rule.CompiledRule;
import io.rls.rule.RuleSnapshot;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.cloud.gateway.filter.ratelimit.KeyResolver;

/** The dimensions that the rules in force read, each taken apart once, and the beans that supply some of them. */
@Internal
public final class DimensionCatalog {

    private static final Logger log = LoggerFactory.getLogger(DimensionCatalog.class);

    private final Map<String, Lookup<String>> beans = new HashMap<>();
    private volatile Map<String, Dimension> known = Map.of();

    /** Both by bean name. */
    public DimensionCatalog(Map<String, DimensionResolver> resolvers, Map<String, KeyResolver> keyResolvers) {
        keyResolvers.forEach(
                (name, bean) -> beans.put(name, new Lookup<>("The KeyResolver bean '" + name + "'", bean::resolve)));
        resolvers.forEach((name, bean) -> {
            String subject = "The DimensionResolver bean '" + name + "'";
            if (Dimension.parse(name).kind() != Kind.BEAN) {
                throw new IllegalArgumentException(subject + " has the name of a built-in dimension; rename it");
            }
            beans.put(name, new Lookup<>(subject, bean::resolve));
        });
    }

    /** Also warns of a name that nothing supplies, which is most often a misspelling. */
    public void prepare(RuleSnapshot snapshot) {
        Map<String, Dimension> read = new HashMap<>();
        for (CompiledRule rule : snapshot.rules()) {
            if (rule.pattern() == null) {
                continue;
            }
            for (String name : rule.dimensionsRead()) {
                Dimension dimension = Dimension.parse(name);
                boolean isNew = read.put(name, dimension) == null && !known.containsKey(name);
                if (isNew && dimension.kind() == Kind.BEAN && !beans.containsKey(name)) {
                    log.warn(
                            "Rule '{}' reads the dimension '{}', which is neither built in nor the name of a"
                                    + " DimensionResolver or KeyResolver bean, so every request lacks it",
                            rule.id(),
                            name);
                }
            }
        }
        known = read;
    }

    Dimension get(String name) {
        Dimension dimension = known.get(name);
        return dimension != null ? dimension : Dimension.parse(name);
    }

    @Nullable
    Lookup<String> bean(String name) {
        return beans.get(name);
    }
}
