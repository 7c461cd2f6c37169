package io.rls.autoconfigure;

import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;

/**
 * Where rules come from, besides {@code rls.rules} and Nacos.
 *
 * @param rulesFile Path of a JSON or YAML rules document. A change is in force within 2 seconds, and a bad one leaves the last good rules.
 */
@ConfigurationProperties("rls")
record RuleSourceProperties(@Nullable String rulesFile) {}
