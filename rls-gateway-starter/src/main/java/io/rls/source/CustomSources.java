package io.rls.source;

import io.rls.Internal;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Runs the application's own {@link RuleSource} beans. */
@Internal
public final class CustomSources implements AutoCloseable {

    private final List<SourceThread> threads = new ArrayList<>();

    /** @param sources highest first */
    public CustomSources(RuleRegistry registry, List<RuleSource> sources) {
        try {
            for (int i = sources.size() - 1; i >= 0; i--) {
                start(registry, sources.get(i));
            }
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    private void start(RuleRegistry registry, RuleSource source) {
        DocumentFeed feed = new DocumentFeed(registry.register(source.name(), SourceRank.CUSTOM), source.name());
        SourceThread thread = new SourceThread(source.name());
        threads.add(thread);
        source.start(new Mailbox(feed, thread));
        thread.awaitOffered();
    }

    /** A newer document replaces one that still waits, but a failure does not: that document is then the last good one. */
    private static final class Mailbox implements RuleSource.Receiver {

        private final DocumentFeed feed;
        private final SourceThread thread;
        private final AtomicReference<@Nullable String> waiting = new AtomicReference<>();

        Mailbox(DocumentFeed feed, SourceThread thread) {
            this.feed = feed;
            this.thread = thread;
        }

        @Override
        public void accept(String document) {
            waiting.set(Objects.requireNonNull(document, "document"));
            thread.offer(this::deliver);
        }

        @Override
        public void fail(String cause) {
            thread.offer(() -> {
                deliver();
                feed.fail(cause);
            });
        }

        private void deliver() {
            String document = waiting.getAndSet(null);
            if (document != null) {
                feed.accept(document);
            }
        }
    }

    @Override
    public void close() {
        threads.forEach(SourceThread::close);
    }
}
