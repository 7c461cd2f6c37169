package io.rls.state;

import java.util.ArrayDeque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The bounded queue of what callers wait for from the state thread. Writes of one kind keep their order. */
final class Requests {

    /** A question for one rule's revisions. */
    record History(String ruleId, CompletableFuture<List<Entry>> result) {}

    private static final int MAX_REQUESTS = 1024;
    private static final int MAX_CHANGES = 1_000_000;

    private final Map<Kind, Queue<Write>> writes = new EnumMap<>(Kind.class);
    private final Queue<History> histories = new ArrayDeque<>();
    private int requests;
    private int changes;
    private boolean open;

    synchronized void open() {
        open = true;
    }

    synchronized void close() {
        open = false;
    }

    synchronized void add(Write write, int size) {
        admit(write.result(), size);
        writes.computeIfAbsent(write.kind(), kind -> new ArrayDeque<>()).add(write);
    }

    synchronized void add(History history) {
        admit(history.result(), 0);
        histories.add(history);
    }

    private void admit(CompletableFuture<?> result, int size) {
        if (!open) {
            throw new StateUnavailableException("this node is not running");
        }
        if (requests >= MAX_REQUESTS || (changes > 0 && changes + size > MAX_CHANGES)) {
            throw new StateUnavailableException("too many changes are waiting for Redis; try again");
        }
        requests++;
        changes += size;
        var unused = result.whenComplete((value, failure) -> release(size));
    }

    private synchronized void release(int size) {
        requests--;
        changes -= size;
    }

    synchronized @Nullable Write first(Kind kind) {
        Queue<Write> queue = writes.get(kind);
        return queue == null ? null : queue.peek();
    }

    synchronized void remove(Write write) {
        Objects.requireNonNull(writes.get(write.kind())).remove(write);
    }

    /** The first that has no answer yet. */
    synchronized @Nullable History firstHistory() {
        histories.removeIf(history -> history.result().isDone());
        return histories.peek();
    }

    synchronized void failAll(String cause) {
        writes.values().forEach(queue -> queue.forEach(write -> write.fail(cause)));
        writes.clear();
        histories.forEach(history -> history.result()
                .completeExceptionally(new StateUnavailableException("Redis gave no history: " + cause)));
        histories.clear();
    }
}
