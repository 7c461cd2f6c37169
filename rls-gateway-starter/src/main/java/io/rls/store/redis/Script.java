package io.rls.store.redis;

import io.lettuce.core.codec.Base16;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;

/** The one script that decides: its Lua files, joined in the order in which they build on each other. */
final class Script {

    private static final List<String> FILES = List.of(
            "call",
            "bucket",
            "sliding_window",
            "fixed_window",
            "concurrency",
            "quota",
            "breaker",
            "counter",
            "judge",
            "decide");

    private static final String TEXT = FILES.stream().map(Script::read).collect(Collectors.joining("\n"));

    static final byte[] SOURCE = TEXT.getBytes(StandardCharsets.UTF_8);
    static final byte[] DIGEST = Base16.digest(SOURCE).getBytes(StandardCharsets.US_ASCII);

    private Script() {}

    private static String read(String name) {
        try (InputStream file = Objects.requireNonNull(Script.class.getResourceAsStream(name + ".lua"), name)) {
            return new String(file.readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
