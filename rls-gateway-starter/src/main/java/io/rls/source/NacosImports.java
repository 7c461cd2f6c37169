package io.rls.source;

import io.rls.rule.format.InvalidRulesException;
import io.rls.rule.format.RuleProperties;
import java.lang.reflect.Method;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.boot.env.OriginTrackedMapPropertySource;
import org.springframework.core.env.EnumerablePropertySource;

/**
 * Finds the text behind a document that Spring Cloud Alibaba imported. Its properties alone are not enough: they have
 * lost JSON's empty lists and the spelling of YAML's scalars, and they stay in place when the document is deleted.
 * Reflection keeps that library optional.
 */
final class NacosImports {

    private static final Logger log = LoggerFactory.getLogger(NacosImports.class);

    private static final String MANAGER = "nacosConfigManager";
    private static final long TIMEOUT_MS = 3_000;
    private static final Pattern SOURCE_NAME = Pattern.compile("(([\\w.:-]+)@([\\w.:-]+))( \\(document #\\d+\\))?");

    private final BeanFactory beans;

    NacosImports(BeanFactory beans) {
        this.beans = beans;
    }

    /**
     * The source as its text has it, or the source itself when it is no import.
     *
     * @throws InvalidRulesException when the document is blank or deleted
     */
    EnumerablePropertySource<?> asWritten(EnumerablePropertySource<?> source) {
        Matcher name = SOURCE_NAME.matcher(source.getName());
        if (!(source instanceof OriginTrackedMapPropertySource) || !name.matches() || !beans.containsBean(MANAGER)) {
            return source;
        }
        String text;
        try {
            text = fetch(name.group(2), name.group(3));
        } catch (ReflectiveOperationException e) {
            log.warn(
                    "The text of {} could not be fetched, so its rules are read from its properties",
                    source.getName(),
                    e);
            return source;
        }
        if (text == null || text.isBlank()) {
            throw new InvalidRulesException(
                    source.getName(), "the document is blank or deleted; write 'rls.rules: []' for no rules");
        }
        return RuleProperties.reload(source, name.group(1), text);
    }

    private @Nullable String fetch(String group, String dataId) throws ReflectiveOperationException {
        Object manager = beans.getBean(MANAGER);
        Object client = manager.getClass().getMethod("getConfigService").invoke(manager);
        Method getConfig = client.getClass().getMethod("getConfig", String.class, String.class, long.class);
        return (String) getConfig.invoke(client, dataId, group, TIMEOUT_MS);
    }
}
