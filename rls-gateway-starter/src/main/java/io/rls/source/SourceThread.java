package io.rls.source;

import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One source's own thread, so that its updates stay in order, off the event loops and out of other sources' way. */
final class SourceThread implements AutoCloseable {

    private static final Logger log = LoggerFactory.getLogger(SourceThread.class);

    private final String source;
    private final ScheduledExecutorService executor;
    private final AtomicReference<@Nullable Runnable> waiting = new AtomicReference<>();

    SourceThread(String source) {
        this.source = source;
        executor = Executors.newSingleThreadScheduledExecutor(task -> {
            Thread thread = new Thread(task, "rls-source-" + source);
            thread.setDaemon(true);
            return thread;
        });
    }

    /** Runs the task soon, in place of one that still waits: only a source's latest news matters. */
    void offer(Runnable task) {
        if (waiting.getAndSet(task) == null) {
            schedule(() -> Objects.requireNonNull(waiting.getAndSet(null)).run(), 0);
        }
    }

    /** Runs the task until this is closed, asking before each run how long to pause. */
    void repeat(Runnable task, LongSupplier pauseMs) {
        schedule(
                () -> {
                    try {
                        task.run();
                    } finally {
                        repeat(task, pauseMs);
                    }
                },
                pauseMs.getAsLong());
    }

    /** Waits until everything offered so far has run. */
    void awaitOffered() {
        CompletableFuture.runAsync(() -> {}, executor).join();
    }

    private void schedule(Runnable task, long delayMs) {
        try {
            var unused = executor.schedule(() -> run(task), delayMs, TimeUnit.MILLISECONDS);
        } catch (RejectedExecutionException e) {
            log.debug("Rule source '{}' is closed and takes no more updates", source);
        }
    }

    private void run(Runnable task) {
        try {
            task.run();
        } catch (RuntimeException e) {
            log.error("Rule source '{}' could not apply an update", source, e);
        }
    }

    boolean isClosed() {
        return executor.isShutdown();
    }

    @Override
    public void close() {
        executor.shutdownNow();
    }
}
