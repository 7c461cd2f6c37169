package io.rls.admin.redlimit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.rls.rule.Rule;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RedLimitFileTest {

    @Test
    void aRealFilesSettingsBecomePropertiesAndEmptyOnesAreLeftOut() {
        assertThat(RedLimitFile.read("src/test/resources/redlimit.toml").properties())
                .isEqualTo(Map.of(
                        "rls.redis.key-prefix", "RL",
                        "server.port", "8080",
                        "spring.data.redis.host", "127.0.0.1",
                        "spring.data.redis.port", "1"));
    }

    @Test
    void aShortLimitTakesTheDefaults() {
        assertThat(RedLimitFile.parse("f", "rules.a.limit = [5, 2000]\nrules.b.limit = [5, 2000, 2, 0]")
                        .rules())
                .containsExactly(Rule.scope("a", 5, 2000, 0, 1000), Rule.scope("b", 5, 2000, 2, 1000));
    }

    @Test
    void everyProblemIsListedWithItsScope() {
        String text = """
                [rules.short]
                limit = [1]
                [rules.odd]
                limit = [1, 0]
                quantity = -1
                quantty = 2
                path = { "GET /a" = "many" }
                """;
        assertThatThrownBy(() -> RedLimitFile.parse("my.toml", text))
                .hasMessageContainingAll(
                        "my.toml",
                        "scope 'short', limit: must be two to four numbers",
                        "scope 'odd', limit[1] (windowMs)",
                        "scope 'odd', quantity:",
                        "scope 'odd', quantty: unknown key",
                        "scope 'odd', path");
    }

    @Test
    void aBrokenFileIsNamedByItsLineAndNeverQuoted() {
        assertThatThrownBy(() -> RedLimitFile.parse("f", "[redis]\npassword = \"hunter2\" x"))
                .hasMessageContaining("line 2")
                .hasMessageNotContaining("hunter2");
        assertThatThrownBy(() -> RedLimitFile.read("absent.toml")).hasMessageContaining("no such file");
        assertThatThrownBy(() -> RedLimitFile.parse("f", "")).hasMessageContaining("there is no scope");
    }
}
