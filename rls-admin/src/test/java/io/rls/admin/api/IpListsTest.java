package io.rls.admin.api;

import static io.rls.admin.SharedAdmin.ADMIN;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class IpListsTest {

    private static final String WHITELIST = "/v1/ip-lists/whitelist";

    @Test
    void anEntryHoldsAtOnceAndIsRemovedInAnySpelling() {
        long before = System.currentTimeMillis();
        JsonNode listed = ADMIN.post(WHITELIST, "{'entries':['2001:DB8:0::/32'],'ttlMs':600000}")
                .data();
        assertThat(listed.at("/0/entry").asText()).isEqualTo("2001:db8::/32");
        assertThat(listed.at("/0/expiresAt").asLong()).isBetween(before + 599_000, before + 660_000);
        assertThat(ADMIN.allow("configured", "{'ip':'2001:db8::9'}")
                        .get("reason")
                        .asText())
                .isEqualTo("ip_in_whitelist");
        assertThat(ADMIN.send("DELETE", WHITELIST + "?entry=2001:0db8::/32", "").data())
                .isEmpty();
    }

    @Test
    void oneBadEntryOrTooManyChangeNothing() {
        ADMIN.post(WHITELIST, "{'entries':['192.0.2.1','192.0.2.0/33']}").assertRefused(400, "entries[1]");
        ADMIN.post(WHITELIST, "{'entries':['192.0.2.1'],'ttlMs':-1}").assertRefused(400, "ttlMs");
        String tooMany = IntStream.rangeClosed(0, 100_000)
                .mapToObj(i -> "'10." + (i >> 16) + "." + ((i >> 8) & 255) + "." + (i & 255) + "'")
                .collect(Collectors.joining(",", "{'entries':[", "]}"));
        ADMIN.post(WHITELIST, tooMany).assertRefused(400, "100,000");
        assertThat(ADMIN.get(WHITELIST).data()).isEmpty();
    }

    @Test
    void aConfiguredEntryIsListedButCannotBeRemoved() {
        assertThat(ADMIN.get("/v1/ip-lists/blacklist").data().findValuesAsText("entry"))
                .contains("198.51.100.99");
        ADMIN.send("DELETE", "/v1/ip-lists/blacklist?entry=198.51.100.99", "").assertRefused(400, "rls.ip-lists");
        ADMIN.send("DELETE", "/v1/ip-lists/blacklist", "").assertRefused(400, "entry");
        ADMIN.get("/v1/ip-lists/greylist").assertRefused(404, "blacklist and whitelist");
    }
}
