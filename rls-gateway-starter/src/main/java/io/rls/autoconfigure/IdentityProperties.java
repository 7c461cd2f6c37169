package io.rls.autoconfigure;

import io.rls.Internal;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * How clients are told apart.
 *
 * @param ipv6Prefix Prefix length by which IPv6 clients are counted.
 */
@Internal
@ConfigurationProperties("rls.identity")
public record IdentityProperties(@DefaultValue("64") int ipv6Prefix) {}
