package io.rls.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.rls.limit.Decision;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** A thousand requests a second, for half a minute at most. Each is from a new user, so a second charge would show. */
final class Traffic implements AutoCloseable {

    private static final int MOST = 30_000;

    private final LiveNode node;
    private final String prefix = UUID.randomUUID().toString();
    private final AtomicInteger sent = new AtomicInteger();
    private final Map<String, Decision> answers = new ConcurrentHashMap<>();
    private final ScheduledExecutorService sender = Executors.newSingleThreadScheduledExecutor();

    Traffic(LiveNode node) {
        this.node = node;
        var unused = sender.scheduleAtFixedRate(this::sendFive, 0, 5, TimeUnit.MILLISECONDS);
        flow();
    }

    private void sendFive() {
        for (int i = 0; i < 5 && sent.get() < MOST; i++) {
            String user = prefix + sent.incrementAndGet();
            node.send("open", user).subscribe(decision -> answers.put(user, decision));
        }
    }

    /** Lets some more requests through. */
    void flow() {
        int enough = Math.min(MOST, sent.get() + 150);
        LiveNode.await("traffic", () -> answers.size() >= enough);
    }

    /** Stops, and checks that every request got an answer and none was denied. */
    List<Decision> assertAllAnswered() {
        close();
        LiveNode.await("the last answers", () -> answers.size() == sent.get());
        assertThat(answers.values()).allMatch(Decision::allowed);
        return List.copyOf(answers.values());
    }

    /** @param kept whether Redis kept its data, so that each confirmed charge must still be there */
    void assertNoneChargedTwice(boolean kept) {
        assertAllAnswered();
        answers.entrySet().parallelStream()
                .forEach(answer -> assertThat(node.charged(answer.getKey()))
                        .isBetween(kept && !answer.getValue().degraded() ? 1L : 0L, 1L));
    }

    @Override
    public void close() {
        sender.shutdown();
        LiveNode.await("the sender stops", sender::isTerminated);
    }
}
