package io.rls.source;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.rls.rule.Rule;
import io.rls.rule.format.InvalidRulesException;
import io.rls.rule.format.RuleDocuments;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.util.DigestUtils;

/**
 * Puts one source's documents into its slot, all or nothing. A document's version is its MD5, as Nacos shows it, and
 * one that was seen last time is not parsed again. For one thread at a time.
 */
final class DocumentFeed {

    private static final Logger log = LoggerFactory.getLogger(RuleRegistry.class);

    private final RuleRegistry.Slot slot;
    private final String label;
    private @Nullable String lastVersion;
    private @Nullable InvalidRulesException lastRefusal;

    /** @param label names the document in messages */
    DocumentFeed(RuleRegistry.Slot slot, String label) {
        this.slot = slot;
        this.label = label;
    }

    void accept(String text) {
        accept(DigestUtils.md5DigestAsHex(text.getBytes(UTF_8)), () -> RuleDocuments.parse(label, text));
    }

    void accept(byte[] content) {
        accept(DigestUtils.md5DigestAsHex(content), () -> {
            List<Rule> rules = RuleDocuments.parse(label, content);
            RuleDocuments.encodingWarning(label, content).ifPresent(log::warn);
            return rules;
        });
    }

    private void accept(String version, Supplier<List<Rule>> rules) {
        if (version.equals(lastVersion) && lastRefusal == null) {
            slot.confirm();
        } else if (version.equals(lastVersion) && lastRefusal != null) {
            report(String.valueOf(lastRefusal.getMessage()));
        } else {
            try {
                slot.update(rules.get(), version);
                lastRefusal = null;
            } catch (InvalidRulesException e) {
                lastRefusal = e;
                slot.fail(String.valueOf(e.getMessage()));
            }
            lastVersion = version;
        }
    }

    void fail(String cause) {
        report(label + ": " + cause);
    }

    /** A failure that lasts is one failure, however often it is looked at. */
    private void report(String message) {
        if (slot.status().healthy() || !message.equals(slot.status().lastError())) {
            slot.fail(message);
        }
    }

    /** @throws SourceStartException unless the latest document was good */
    void requireHealthy(String action) {
        if (!slot.status().healthy()) {
            throw new SourceStartException(String.valueOf(slot.status().lastError()), action);
        }
    }
}
