package io.rls.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.http.HttpResponse;
import java.security.Principal;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.cloud.gateway.filter.GlobalFilter;
import org.springframework.cloud.gateway.filter.ratelimit.KeyResolver;
import org.springframework.context.annotation.Bean;
import org.springframework.security.authentication.AnonymousAuthenticationToken;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.core.authority.AuthorityUtils;
import org.springframework.web.server.WebFilter;
import reactor.core.publisher.Mono;

/** The application's own beans and principals, well-behaved or not. */
class ExtensionsTest {

    private static final AtomicInteger asked = new AtomicInteger();
    private static final Map<String, String> threads = new ConcurrentHashMap<>();
    private static TestGateway gateway;

    /** Has the shape of a resource server's authentication. */
    record TokenPrincipal(String name) implements Principal {
        @Override
        public String getName() {
            return name;
        }

        public Map<String, Object> getTokenAttributes() {
            return Map.of("plan", List.of("gold"));
        }
    }

    static class Beans {
        @Bean
        KeyResolver tenant() {
            return exchange -> {
                asked.incrementAndGet();
                return Mono.justOrEmpty(exchange.getRequest().getHeaders().getFirst("X-Tenant"))
                        .delayElement(Duration.ofMillis(1));
            };
        }

        @Bean
        DimensionResolver moody() {
            return exchange -> switch (exchange.getRequest().getURI().getQuery()) {
                case "throws" -> throw new IllegalStateException("asked to throw");
                case "fails" -> Mono.error(new IllegalStateException("asked to fail"));
                case "fails-later" -> Mono.delay(Duration.ofMillis(1)).then(Mono.error(new IllegalStateException()));
                case "hangs" -> Mono.never();
                default -> null;
            };
        }

        @Bean
        GlobalFilter recordsItsThread() {
            return (exchange, chain) -> {
                threads.put(
                        exchange.getRequest().getPath().value(),
                        Thread.currentThread().getName());
                return chain.filter(exchange);
            };
        }

        @Bean
        WebFilter signsIn() {
            return (exchange, chain) -> {
                Map<String, String> query =
                        exchange.getRequest().getQueryParams().toSingleValueMap();
                if (query.containsKey("account")) {
                    exchange.getAttributes().put("account", query.get("account"));
                }
                String name = query.get("name");
                Mono<Principal> principal = Mono.fromSupplier(() -> switch (query.getOrDefault("as", "")) {
                    case "user" -> UsernamePasswordAuthenticationToken.authenticated(name, "", List.of());
                    case "unchecked" -> UsernamePasswordAuthenticationToken.unauthenticated(name, "");
                    case "anonymous" ->
                        new AnonymousAuthenticationToken("key", name, AuthorityUtils.createAuthorityList("none"));
                    case "token" -> new TokenPrincipal(name);
                    default -> null;
                });
                return chain.filter(exchange.mutate().principal(principal).build());
            };
        }
    }

    @BeforeAll
    static void start() {
        gateway = new TestGateway("extensions", Map.of(), Beans.class, ExampleBeans.class);
    }

    @AfterAll
    static void stop() {
        gateway.close();
    }

    @Test
    void theUserResolverComesBeforeThePrincipalWhichComesBeforeTheHeader() {
        assertThat(gateway.passes(2, "/users/x?as=user&name=ann", "X-User-Id", "bob"))
                .isEqualTo(1);
        assertThat(gateway.status("/users/x", "X-User-Id", "ann")).isEqualTo(429);
        assertThat(gateway.status("/users/x?account=ann&as=user&name=cat")).isEqualTo(429);
        assertThat(gateway.status("/users/x", "X-User-Id", "bob")).isEqualTo(200);
    }

    @ParameterizedTest
    @ValueSource(strings = {"anonymous", "unchecked"})
    void aPrincipalThatIsNotAuthenticatedIsNoUser(String kind) {
        assertThat(gateway.get("/users/x?name=eve&as=" + kind).body()).isEqualTo("Denied: dim_hash_failed");
    }

    @Test
    void theClaimsOfAResourceServersTokenAreDimensions() {
        assertThat(gateway.passes(4, "/plans/x?as=token&name=ann")).isEqualTo(3);
    }

    @Test
    void aResolverBeanSuppliesTheDimensionOfItsName() {
        assertThat(gateway.passes(2, "/region/x", "X-Country", "CN")).isEqualTo(1);
        assertThat(gateway.status("/region/x", "X-Country", "FR")).isEqualTo(200);
        assertThat(gateway.status("/region/x", "X-Country", "DE")).isEqualTo(429);
    }

    @Test
    void aKeyResolverIsAskedOnceARequestAndOnlyByRulesThatReadIt() {
        assertThat(gateway.status("/unruled", "X-Tenant", "a")).isEqualTo(200);
        assertThat(gateway.passes(2, "/tenant/x", "X-Tenant", "a")).isEqualTo(1);
        assertThat(gateway.passes(2, "/tenant/x", "X-Tenant", "b")).isEqualTo(1);
        assertThat(asked).hasValue(4);
        assertThat(threads.get("/tenant/x")).startsWith("reactor-http-");
    }

    @ParameterizedTest
    @ValueSource(strings = {"throws", "fails", "fails-later", "hangs", "null"})
    void aBrokenResolverOnlyLeavesItsDimensionMissing(String mood) {
        assertThat(gateway.get("/moody/x?" + mood).body()).isEqualTo("Denied: dim_hash_failed");
    }

    @Test
    void theDenialHandlerFindsStatusAndHeadersSet() {
        HttpResponse<String> denied = gateway.get("/zero/x");
        assertThat(denied.statusCode()).isEqualTo(429);
        assertThat(denied.headers().allValues("Retry-After")).containsExactly("3600");
        assertThat(denied.headers().allValues("RateLimit")).containsExactly("\"zero\";r=0;t=3600");
        assertThat(denied.headers().allValues("RateLimit-Limit")).isEmpty();
        assertThat(denied.body()).startsWith("Denied: ");
    }

    @Test
    void anApiKeyIsNoClientUnlessItIsTrusted() {
        assertThat(gateway.status("/keys/x", "X-API-Key", "one")).isEqualTo(200);
        assertThat(gateway.status("/keys/x", "X-API-Key", "two")).isEqualTo(429);
    }
}
