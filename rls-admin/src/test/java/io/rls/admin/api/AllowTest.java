package io.rls.admin.api;

import static io.rls.admin.Reply.parse;
import static io.rls.admin.SharedAdmin.ADMIN;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.rls.admin.Reply;
import java.util.Collections;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AllowTest {

    private static Reply batch(int count, String check) {
        return ADMIN.post(
                "/v1/allow/batch", "{'checks':[" + String.join(",", Collections.nCopies(count, check)) + "]}");
    }

    @Test
    void aDenialIsASuccessThatCarriesTheHeaders() {
        ADMIN.save("once", 1, "");
        assertThat(ADMIN.allow("once", "null"))
                .isEqualTo(parse("{'allowed':true,'remaining':0,'retryAfterMs':0,'reason':'token_bucket_allowed'}"));
        Reply denied = ADMIN.post("/v1/allow", "{'ruleId':'once'}");
        assertThat(denied.data().get("reason").asText()).isEqualTo("token_bucket_no_tokens");
        assertThat(denied.headers().get("RateLimit-Limit")).isEqualTo("1");
        assertThat(denied.headers().getInt("Retry-After")).isBetween(86_000, 86_400);
    }

    @Test
    void numbersCountAsTheirTextAndAbsentAddressAndRouteAreTheCalls() {
        ADMIN.save("spelled", 9, "'dims':['user_id','ip','route']");
        ADMIN.allow("spelled", "{'user_id':12.50}");
        JsonNode again = ADMIN.allow("spelled", "{'user_id':'12.50','ip':'127.0.0.1','route':'/v1/allow'}");
        assertThat(again.get("remaining").asInt()).isEqualTo(7);
        assertThat(ADMIN.allow("spelled", "{'user_id':null}").get("reason").asText())
                .isEqualTo("dim_hash_failed");
    }

    @Test
    void aForwardedAddressFromAnUntrustedCallerIsIgnored() {
        ADMIN.save("forwarded", 9, "'dims':['ip']");
        ADMIN.post("/v1/allow", "{'ruleId':'forwarded'}", "X-Forwarded-For", "192.0.2.1");
        assertThat(ADMIN.allow("forwarded", "{}").get("remaining").asInt()).isEqualTo(7);
    }

    @Test
    void onlyARuleThatDelaysReportsADelay() {
        ADMIN.post(
                        "/v1/rules",
                        "{'ruleId':'paced','match':'none','algo':'leaky_bucket','limit':2,'window':'1m','maxDelayMs':60000}")
                .data();
        assertThat(ADMIN.allow("paced", "{}").get("delayMs").asLong()).isZero();
        assertThat(ADMIN.allow("paced", "{}").get("delayMs").asLong()).isBetween(1L, 30_000L);
    }

    @Test
    void aBatchIsDecidedInOrder() {
        ADMIN.save("ordered", 600, "'algo':'fixed_window'");
        assertThat(batch(1000, "{'ruleId':'ordered'}").data())
                .map(answer -> answer.get("allowed").asBoolean()
                        ? answer.get("remaining").asInt()
                        : -1)
                .isEqualTo(IntStream.range(0, 1000)
                        .mapToObj(i -> Math.max(-1, 599 - i))
                        .toList());
        assertThat(batch(0, "").data()).isEmpty();
        batch(1001, "{'ruleId':'ordered'}").assertRefused(400, "at most 1,000");
    }

    @Test
    void aBatchWithOneBadCheckChargesNothing() {
        ADMIN.save("whole", 5, "");
        ADMIN.post("/v1/allow/batch", "{'checks':[{'ruleId':'whole'},{'ruleId':'absent'}]}")
                .assertRefused(404, "checks[1]: no rule has the id 'absent'");
        assertThat(ADMIN.post("/v1/allow", "{'rule_id':'whole','cost':2}")
                        .data()
                        .get("remaining")
                        .asInt())
                .isEqualTo(3);
    }

    @Test
    void aConcurrencyRuleIsRefusedButCanBeRead() {
        ADMIN.save("flight", 4, "'algo':'concurrency'");
        ADMIN.post("/v1/allow", "{'ruleId':'flight'}").assertRefused(400, "concurrency");
        assertThat(ADMIN.post("/v1/rules/flight/usage", "{}").data()).isEqualTo(parse("{'limit':4,'remaining':4}"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            ``                                           | empty
            {not json                                    | not valid JSON at line 1
            {'ruleId':'configured'} {}                   | more follows
            null                                         | expected a JSON object
            []                                           | expected a JSON object
            {}                                           | ruleId is required
            {'ruleId':''}                                | ruleId is required
            {'ruleId':7}                                 | ruleId must be a string
            {'ruleId':'a','ruleId':'b'}                  | Duplicate field
            {'ruleId':'a','rule_id':'b'}                 | given twice
            {'ruleId':'configured','dimz':{}}            | dimz
            {'ruleId':'configured','dims':[]}            | dims must be an object
            {'ruleId':'configured','dims':{'a':{}}}      | must be a string or a number
            {'ruleId':'configured','dims':{'ip':'host'}} | dims.ip must be an IP address
            {'ruleId':'configured','cost':-1}            | cost must be a whole number
            {'ruleId':'configured','cost':1.5}           | cost must be a whole number
            {'ruleId':'configured','cost':1e999999999}   | cost must be a whole number
            {'ruleId':'configured','cost':1e-999999999}  | cost must be a whole number
            {'ruleId':'configured','cost':1e99999999999} | not valid JSON
            [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[             | nesting depth
            """)
    void badInputIsRefusedWithItsCause(String body, String cause) {
        ADMIN.post("/v1/allow", body).assertRefused(400, cause);
    }

    @Test
    void errorsOfTheProtocolKeepTheEnvelope() {
        ADMIN.get("/v1/absent", "Accept", "text/html").assertRefused(404, "/v1/absent");
        ADMIN.post("/v1/absent", "{}").assertRefused(404, "/v1/absent");
        ADMIN.post("/v1/allow", "{}", "Content-Type", "text/plain").assertRefused(415, "application/json");
        ADMIN.post("/v1/allow", "{}", "Content-Type", "no type").assertRefused(415, "application/json");
        ADMIN.post("/v1/allow", " ".repeat(1 << 20) + "{}").assertRefused(413, "1 MiB");
        Reply wrongMethod = ADMIN.get("/v1/allow");
        wrongMethod.assertRefused(405, "POST");
        assertThat(wrongMethod.headers().get("Allow")).isEqualTo("POST");
    }

    @Test
    void aCallWithNoContentTypeOrAnOddAcceptIsAnswered() {
        Reply reply =
                ADMIN.post("/v1/allow", "{'ruleId':'configured','cost':0}", "Content-Type", "", "Accept", "text/xml");
        assertThat(reply.data().get("allowed").asBoolean()).isTrue();
    }
}
