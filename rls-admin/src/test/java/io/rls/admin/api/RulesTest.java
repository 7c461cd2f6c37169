package io.rls.admin.api;

import static io.rls.admin.Reply.parse;
import static io.rls.admin.RunningAdmin.rule;
import static io.rls.admin.SharedAdmin.ADMIN;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.rls.admin.Reply;
import java.net.URLEncoder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@ExtendWith(OutputCaptureExtension.class)
class RulesTest {

    private static String etag(String ruleId) {
        return ADMIN.get("/v1/rules/" + ruleId).headers().get("ETag");
    }

    private static Reply put(String ruleId, long limit, String ifMatch) {
        return ADMIN.send("PUT", "/v1/rules/" + ruleId, rule(ruleId, limit, ""), "If-Match", ifMatch);
    }

    @ParameterizedTest
    @ValueSource(strings = {"*", "-", "..", "a.json", "登录:v2"})
    void anyIdCanBeSavedReadSentBackAndDeleted(String ruleId) {
        String path = "/v1/rules/" + URLEncoder.encode(ruleId, UTF_8);
        assertThat(ADMIN.send("PUT", path, "{'match':'none','limit':77,'window':'1m'}")
                        .data()
                        .get("ruleId")
                        .asText())
                .isEqualTo(ruleId);
        JsonNode saved = ADMIN.get(path).data();
        assertThat(saved.get("limit").asInt()).isEqualTo(77);
        ADMIN.send("PUT", path, saved.toString()).data();
        assertThat(ADMIN.get(path).data()).isEqualTo(saved);
        ADMIN.send("DELETE", path, "").data();
        assertThat(ADMIN.get("/v1/rules").data().findValuesAsText("ruleId")).doesNotContain(ruleId);
    }

    @Test
    void aStaleWriteOrDeletionChangesNothing() {
        ADMIN.save("raced", 1, "");
        String seen = etag("raced");
        String next = put("raced", 2, seen).headers().get("ETag");
        put("raced", 3, seen).assertRefused(412, "raced");
        ADMIN.send("DELETE", "/v1/rules/raced", "", "If-Match", seen).assertRefused(412, "raced");
        assertThat(etag("raced")).isEqualTo(next);
        put("raced", 4, seen + ", W/" + next).data();
        put("raced", 5, "*").data();
        put("never-saved", 1, "*").assertRefused(412, "never-saved");
        assertThat(ADMIN.get("/v1/rules/raced/history").data())
                .map(revision -> revision.at("/rule/limit").asInt())
                .containsExactly(5, 4, 2, 1);
    }

    @Test
    void aRuleOfAnotherSourceCanBeOverriddenOnceWithItsEtagButNotDeleted() {
        ADMIN.send("DELETE", "/v1/rules/configured", "").assertRefused(400, "properties");
        String seen = etag("configured");
        put("configured", 8, seen).data();
        put("configured", 9, seen).assertRefused(412, "configured");
        ADMIN.send("DELETE", "/v1/rules/configured", "").data();
        assertThat(ADMIN.get("/v1/rules/configured").data().get("limit").asInt())
                .isEqualTo(5);
    }

    @Test
    void aRefusedRuleListsEveryProblemWithItsField() {
        Reply refused = ADMIN.post("/v1/rules", "{'ruleId':'bad','match':'/b','limit':-1,'window':'1m','colour':1}");
        refused.assertRefused(400, "rule 'bad'");
        assertThat(refused.json().get("problems").findValuesAsText("field"))
                .containsExactlyInAnyOrder("limit", "colour");
        ADMIN.send("PUT", "/v1/rules/bad", rule("other", 1, "")).assertRefused(400, "must agree");
        ADMIN.send("PUT", "/v1/rules/bad", "[]").assertRefused(400, "must be a map");
        ADMIN.get("/v1/rules/bad").assertRefused(404, "bad");
        ADMIN.get("/v1/rules/bad/history").assertRefused(404, "bad");
        ADMIN.send("DELETE", "/v1/rules/bad", "").assertRefused(404, "bad");
    }

    @Test
    void eachChangeLeavesOneAuditLineThatItsTextCannotBreak(CapturedOutput output) {
        ADMIN.save("audited", 1, "'description':'a\\nb\\u2028c'");
        put("audited", 2, "\"stale\"").assertRefused(412, "audited");
        ADMIN.send("DELETE", "/v1/rules/audited", "").data();
        assertThat(output.getOut().lines().filter(line -> line.contains("io.rls.admin.audit")))
                .satisfiesExactly(
                        line -> assertThat(line).contains("rule.save", "127.0.0.1", "a\\nb\\u2028c"),
                        line -> assertThat(line).contains("rule.delete", "audited"));
    }

    @Test
    void usageChargesNothingAndResetClearsTheQuota() {
        ADMIN.save("metered", 9, "'dims':['user_id'],'quota':{'perMonth':2}");
        String ann = "{'dims':{'user_id':'ann'}}";
        ADMIN.allow("metered", "{'user_id':'ann'}");
        for (int i = 0; i < 2; i++) {
            assertThat(ADMIN.post("/v1/rules/metered/usage", ann).data()).isEqualTo(parse("{'limit':2,'remaining':1}"));
        }
        assertThat(ADMIN.post("/v1/rules/metered/reset", ann).data()).isEqualTo(parse("{'limit':2,'remaining':2}"));
        ADMIN.post("/v1/rules/metered/reset", "{}").assertRefused(400, "dims lacks user_id");
    }
}
