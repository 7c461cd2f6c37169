package io.rls.admin.redlimit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.rls.admin.Reply;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class RequestLogTest {

    private final ByteArrayOutputStream written = new ByteArrayOutputStream();

    private static RequestLog.Line line(String xid) {
        return new RequestLog.Line(2, 1, 1, "INFO", "api", "", "GET", "/version", 200, xid, Map.of());
    }

    @Test
    void aCallersTextStaysInsideOneLine() {
        String text = "a\"\n\u2028\u0085\u001b[0m名";
        try (RequestLog log = new RequestLog(new PrintStream(written, false, UTF_8))) {
            log.add(line(text));
            log.add(line(text));
        }
        assertThat(written.toString(UTF_8).split("\\R"))
                .hasSize(2)
                .allSatisfy(each ->
                        assertThat(Reply.parse(each).get("xid").asText()).isEqualTo(text));
    }

    @Test
    void aStuckOutputCostsLinesAndHoldsNoCallUp() {
        CompletableFuture<Void> unstuck = new CompletableFuture<>();
        PrintStream stuck = new PrintStream(written, false, UTF_8) {
            @Override
            public void write(byte[] bytes, int offset, int length) {
                unstuck.join();
                super.write(bytes, offset, length);
            }
        };
        try (RequestLog log = new RequestLog(stuck)) {
            for (int i = 0; i < 2 * RequestLog.MAX_WAITING; i++) {
                log.add(line(""));
            }
            unstuck.complete(null);
        }
        assertThat(written.toString(UTF_8).lines().count()).isBetween(1L, RequestLog.MAX_WAITING + 256L);
    }
}
