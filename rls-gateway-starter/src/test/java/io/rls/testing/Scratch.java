package io.rls.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.springframework.util.FileSystemUtils;

/** Working folders for servers, removed when the JVM ends. */
public final class Scratch {
    private static final Path ROOT = createRoot();

    private Scratch() {}

    public static Path folder(String name) {
        try {
            return Files.createTempDirectory(ROOT, name + "-");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static Path write(Path file, String text) {
        try {
            return Files.writeString(file, text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Path createRoot() {
        try {
            Path root = Files.createTempDirectory("rls-test-");
            Runtime.getRuntime().addShutdownHook(new Thread(() -> {
                ChildProcess.killAll();
                FileSystemUtils.deleteRecursively(root.toFile());
            }));
            return root;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
