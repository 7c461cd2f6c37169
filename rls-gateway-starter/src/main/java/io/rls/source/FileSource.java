package io.rls.source;

import io.rls.Internal;
import io.rls.rule.format.RuleDocuments;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The rules in {@code rls.rules-file}. It polls by path, which follows renames and symlink swaps and works on mounts
 * that send no change events. The first half of a YAML list is a valid list too, so new content counts only once it
 * has stood still for a while.
 */
@Internal
public final class FileSource implements AutoCloseable {

    private static final String NAME = "file";
    private static final long POLL_MS = 250;
    private static final int POLLS_TO_SETTLE = 3;

    /** Time stamps can be coarse or copied, so the content is read this often even when they show no change. */
    private static final int POLLS_BETWEEN_READS = 4;

    private final Path file;
    private final DocumentFeed feed;
    private final SourceThread thread = new SourceThread(NAME);
    private String stamp = "";
    private byte[] content = new byte[0];
    private @Nullable String failure;
    private long pollsUnchanged;

    /** @throws SourceStartException when the file is missing or bad */
    FileSource(RuleRegistry registry, Path file) {
        this.file = file.toAbsolutePath();
        feed = new DocumentFeed(registry.register(NAME, SourceRank.FILE), this.file.toString());
        read();
        deliver();
        feed.requireHealthy("Correct the file that rls.rules-file names.");
    }

    /** @throws SourceStartException when the file is missing or bad */
    public static FileSource watch(RuleRegistry registry, Path file) {
        FileSource source = new FileSource(registry, file);
        source.thread.repeat(source::poll, () -> POLL_MS);
        return source;
    }

    void poll() {
        pollsUnchanged++;
        boolean due = pollsUnchanged % POLLS_BETWEEN_READS == POLLS_TO_SETTLE;
        if (!due && stamp().equals(stamp)) {
            return;
        }
        if (read()) {
            pollsUnchanged = 0;
        } else if (due && !thread.isClosed()) {
            deliver();
        }
    }

    private String stamp() {
        try {
            BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
            return attributes.fileKey() + " " + attributes.size() + " " + attributes.lastModifiedTime();
        } catch (IOException e) {
            return "";
        }
    }

    /** Whether it found something else than last time. */
    private boolean read() {
        byte[] lastContent = content;
        String lastFailure = failure;
        stamp = stamp();
        try {
            content = RuleDocuments.content(file);
            failure = null;
        } catch (IOException e) {
            failure = "cannot be read: " + e.getMessage();
        }
        return !Arrays.equals(content, lastContent) || !Objects.equals(failure, lastFailure);
    }

    private void deliver() {
        if (failure == null) {
            feed.accept(content);
        } else {
            feed.fail(failure);
        }
    }

    @Override
    public void close() {
        thread.close();
    }
}
