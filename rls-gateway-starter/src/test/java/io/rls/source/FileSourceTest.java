package io.rls.source;

import static org.assertj.core.api.Assertions.assertThat;

import io.rls.rule.CompiledRule;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Clock;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Polls by hand, four to a second of real time. */
class FileSourceTest {

    @TempDir
    Path folder;

    private final RuleRegistry registry = new RuleRegistry(Clock.systemUTC());
    private Path file;
    private FileSource source;

    private static String rule(String id) {
        return "- {ruleId: " + id + ", match: /a, limit: 1, window: 1s}\n";
    }

    @BeforeEach
    void start() throws IOException {
        file = Files.writeString(folder.resolve("rules.yml"), rule("a"));
        source = new FileSource(registry, file);
    }

    @AfterEach
    void stop() {
        source.close();
    }

    private List<String> idsAfterPolls(int polls) {
        IntStream.range(0, polls).forEach(i -> source.poll());
        return registry.rulesOf(Set.of(SourceRank.FILE)).stream()
                .map(CompiledRule::id)
                .toList();
    }

    @Test
    void aFileThatIsStillBeingWrittenIsNotRead() throws IOException {
        Files.writeString(file, "");
        assertThat(idsAfterPolls(3)).containsExactly("a");
        Files.writeString(file, rule("b"));
        assertThat(idsAfterPolls(3)).containsExactly("a");
        Files.writeString(file, rule("b") + rule("c"));

        assertThat(idsAfterPolls(4)).containsExactly("b", "c");
        assertThat(registry.statuses().get(0).failures()).isZero();
    }

    @Test
    void aChangeThatKeepsSizeAndTimeIsStillSeen() throws IOException {
        var time = Files.getLastModifiedTime(file);
        idsAfterPolls(3);
        Files.setLastModifiedTime(Files.writeString(file, rule("b")), time);

        assertThat(idsAfterPolls(7)).containsExactly("b");
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void aLinkedFolderIsFollowedWhenKubernetesSwapsIt() throws IOException {
        Files.delete(file);
        Files.createSymbolicLink(file, Path.of("..data/rules.yml"));
        for (String id : List.of("b", "c")) {
            Files.writeString(Files.createDirectory(folder.resolve(id)).resolve("rules.yml"), rule(id));
            Files.move(
                    Files.createSymbolicLink(folder.resolve("..next"), Path.of(id)),
                    folder.resolve("..data"),
                    StandardCopyOption.ATOMIC_MOVE);

            assertThat(idsAfterPolls(4)).containsExactly(id);
        }
    }

    @Test
    void aBadOrDeletedFileIsOneFailureEachAndLeavesTheLastGoodRules() throws IOException {
        String version = registry.statuses().get(0).version();
        Files.writeString(file, rule("b") + "- {ruleId: c}");
        assertThat(idsAfterPolls(20)).containsExactly("a");
        Files.delete(file);
        assertThat(idsAfterPolls(20)).containsExactly("a");

        SourceStatus failed = registry.statuses().get(0);
        assertThat(failed.healthy()).isFalse();
        assertThat(failed.failures()).isEqualTo(2);
        assertThat(failed.version()).isEqualTo(version);
        assertThat(failed.lastError()).contains("rules.yml", "no such file");

        Files.writeString(file, "rules: []");
        assertThat(idsAfterPolls(4)).isEmpty();
        assertThat(registry.statuses().get(0).healthy()).isTrue();
    }
}
