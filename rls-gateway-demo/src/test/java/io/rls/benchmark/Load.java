package io.rls.benchmark;

import com.sun.management.ThreadMXBean;
import io.rls.testing.TestRedis;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongPredicate;
import java.util.stream.LongStream;
import org.HdrHistogram.AtomicHistogram;
import org.HdrHistogram.Histogram;
import org.springframework.util.Assert;

/**
 * Keeps a number of decisions in flight on one limiter: each answer asks for the next.
 *
 * <p>Clients take turns, and make way for new ones when their limit is used up. So every decision must be an admission
 * by Redis, and its number alone tells what its client has left, which each round ends by checking.
 */
final class Load<A> {
    static final int IN_FLIGHT = 256;
    static final int CLIENTS = 10_000;

    private static final int AUDITED = 20;
    private static final Duration PATIENCE = Duration.ofMinutes(2);
    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    private static final AtomicInteger loads = new AtomicInteger();

    private final TestRedis redis;
    private final Limiter<A> limiter;
    private final int clients;
    private final int inFlight;
    private final String prefix = "user-" + loads.incrementAndGet() + "-";
    private final long createdNanos = System.nanoTime();
    private final AtomicLong asked = new AtomicLong();
    private final Histogram latencyMicros = new AtomicHistogram(PATIENCE.toNanos() / 1000, 2);

    Load(TestRedis redis, Limiter<A> limiter, int clients, int inFlight) {
        this.redis = redis;
        this.limiter = limiter;
        this.clients = clients;
        this.inFlight = inFlight;
    }

    static <A> Contestant contestant(String name, TestRedis redis, Limiter<A> limiter, int clients, int inFlight) {
        return new Contestant(name, new Load<>(redis, limiter, clients, inFlight)::round);
    }

    private Map<Measure, Double> round(Duration length) {
        latencyMicros.reset();
        RedisUsage before = RedisUsage.of(redis);
        long first = asked.get();
        long allocated = allocatedBytes();
        long cpuNanos = Machine.SYSTEM.getProcessCpuTime();
        long start = System.nanoTime();
        long end = start + length.toNanos();

        new Flight(now -> now - end < 0).run();

        double seconds = (System.nanoTime() - start) / 1e9;
        long decisions = asked.get() - first;
        cpuNanos = Machine.SYSTEM.getProcessCpuTime() - cpuNanos;
        allocated = allocatedBytes() - allocated;
        RedisUsage used = RedisUsage.of(redis).since(before);
        checkKeys(used, clientsSeen(asked.get()) - clientsSeen(first));
        checkRemaining();
        return Map.of(
                Measure.RATE, decisions / seconds,
                Measure.REDIS_CPU, used.cpuMicrosEach(decisions),
                Measure.BATCH, used.batchSize(decisions),
                Measure.JVM_CPU, cpuNanos / 1e3 / decisions,
                Measure.ALLOCATED, (double) allocated / decisions,
                Measure.P50, latencyMicros.getValueAtPercentile(50) / 1e3,
                Measure.P99, latencyMicros.getValueAtPercentile(99) / 1e3);
    }

    /** Makes exactly so many decisions. */
    void decide(long decisions) {
        AtomicLong left = new AtomicLong(decisions);
        new Flight(now -> left.getAndDecrement() > 0).run();
    }

    /** A few keys that are no counters, such as a node's statistics, come and go meanwhile. */
    private void checkKeys(RedisUsage used, long newClients) {
        long expected = newClients * limiter.keysEach();
        Assert.state(used.scriptCalls() > 0, "Redis ran no script");
        Assert.state(
                used.keys() >= expected - 10,
                "Counters do not stay in Redis: it gained " + used.keys() + " keys, not " + expected);
    }

    private void checkRemaining() {
        for (int i = 0; i < AUDITED; i++) {
            long number = asked.getAndIncrement();
            A answer = limiter.decide().apply(clientOf(number)).block(PATIENCE);
            long least = limiter.capacity() - number / clients % limiter.capacity() - 1;
            double refilled = limiter.refillPerSecond() * ((System.nanoTime() - createdNanos) / 1e9 + 1);
            long remaining = limiter.remaining().applyAsLong(answer);
            Assert.state(
                    limiter.admitted().test(answer) && remaining >= least && remaining <= least + refilled,
                    "A client has " + remaining + " left, not " + least + " and at most " + refilled + " refilled");
        }
    }

    private String clientOf(long number) {
        return prefix + (retired(number) + number % clients);
    }

    private long clientsSeen(long decisions) {
        long retired = retired(decisions);
        return retired + Math.min(clients, decisions - retired * limiter.capacity());
    }

    /** How many clients have used up their limit after so many decisions. */
    private long retired(long decisions) {
        return decisions / ((long) clients * limiter.capacity()) * clients;
    }

    private static long allocatedBytes() {
        return LongStream.of(THREADS.getThreadAllocatedBytes(THREADS.getAllThreadIds()))
                .sum();
    }

    /** One stretch of load, which lasts while a test of the time holds. */
    private final class Flight {
        private final LongPredicate goesOn;
        private final AtomicInteger lanes = new AtomicInteger(inFlight);
        private final CompletableFuture<Void> landed = new CompletableFuture<>();

        Flight(LongPredicate goesOn) {
            this.goesOn = goesOn;
        }

        void run() {
            for (int lane = 0; lane < inFlight; lane++) {
                ask(System.nanoTime());
            }
            landed.orTimeout(20, TimeUnit.MINUTES).join();
        }

        private void ask(long now) {
            if (!landed.isDone() && goesOn.test(now)) {
                limiter.decide()
                        .apply(clientOf(asked.getAndIncrement()))
                        .subscribe(answer -> answered(answer, now), landed::completeExceptionally);
            } else if (lanes.decrementAndGet() == 0) {
                landed.complete(null);
            }
        }

        private void answered(A answer, long askedAt) {
            Assert.state(limiter.admitted().test(answer), () -> "A decision was degraded or denied: " + answer);
            long now = System.nanoTime();
            latencyMicros.recordValue((now - askedAt) / 1000);
            ask(now);
        }
    }
}
