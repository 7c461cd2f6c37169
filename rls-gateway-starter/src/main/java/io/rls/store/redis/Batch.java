package io.rls.store.redis;

import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.output.ByteArrayOutput;
import io.lettuce.core.protocol.AsyncCommand;
import io.lettuce.core.protocol.Command;
import io.lettuce.core.protocol.CommandArgs;
import io.lettuce.core.protocol.CommandType;
import io.rls.rule.Algorithm;
import io.rls.rule.Allowance;
import io.rls.rule.Breaker;
import io.rls.rule.Limit;
import io.rls.rule.QuotaPeriod;
import io.rls.store.Calendar;
import io.rls.store.Charge;
import io.rls.store.CounterKey;
import io.rls.store.Outcome;
import io.rls.store.Receipt;
import io.rls.store.Verdict;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/** Jobs as one script call, and its reply as their outcomes. {@code call.lua} describes both formats. */
final class Batch {

    /** A sliding window with a higher limit may outgrow its counter's value. {@code sliding_window.lua} agrees. */
    private static final int INLINE_ENTRIES = 64;

    private static final Verdict[] VERDICTS = {
        Verdict.ALLOWED,
        Verdict.LIMIT_REACHED,
        Verdict.BURST_REACHED,
        Verdict.NEVER_FITS,
        Verdict.QUOTA_REACHED,
        Verdict.BREAKER_TRIPPED,
        Verdict.BREAKER_OPEN,
        Verdict.PROBE_DROPPED,
        Verdict.FAILED
    };

    private static final int PERIOD = 16;
    private static final int CHARGED = 128;

    final List<Job> jobs;
    final long sentNanos;
    private final Calendar calendar;
    private final Map<CounterKey, Integer> counters;
    private final IdentityHashMap<Limit, Integer> plans = new IdentityHashMap<>(4);
    private final List<byte[]> keys;
    private final List<byte[]> sideKeys = new ArrayList<>(0);
    private final Numbers planNumbers = new Numbers(48);
    private final Numbers requestNumbers;
    private boolean needsCalendar;

    Batch(List<Job> jobs, KeySpace keySpace, Calendar calendar, long sentNanos) {
        this.jobs = jobs;
        this.calendar = calendar;
        this.sentNanos = sentNanos;
        counters = new HashMap<>(2 * jobs.size());
        keys = new ArrayList<>(jobs.size());
        requestNumbers = new Numbers(6 * jobs.size() + 16);
        for (Job job : jobs) {
            requestNumbers.add(job.action.code() + 8L * job.charges.size());
            for (int i = 0; i < job.charges.size(); i++) {
                Charge charge = job.charges.get(i);
                requestNumbers
                        .add(counter(charge, keySpace))
                        .add(plan(charge.limit()))
                        .add(charge.cost());
                if (job.action.followsUp() || charge.isLease()) {
                    requestNumbers
                            .add(charge.receipt().stamp())
                            .add(charge.receipt().atMs());
                }
            }
        }
    }

    private int counter(Charge charge, KeySpace keySpace) {
        Integer known = counters.putIfAbsent(charge.key(), keys.size() + 1);
        if (known != null) {
            return known;
        }
        byte[] key = keySpace.counterKey(charge.key());
        keys.add(key);
        Limit limit = charge.limit();
        if (charge.isLease() || (limit.algorithm() == Algorithm.SLIDING_WINDOW && limit.capacity() > INLINE_ENTRIES)) {
            sideKeys.add(KeySpace.sideKey(key));
        }
        return keys.size();
    }

    private int plan(Limit limit) {
        Integer known = plans.get(limit);
        if (known != null) {
            return known;
        }
        plans.put(limit, plans.size() + 1);
        Allowance numbers = limit.allowance();
        Breaker breaker = limit.breaker();
        planNumbers
                .add(code(limit.algorithm()))
                .add(numbers.limit())
                .add(numbers.windowMs())
                .add(limit.capacity())
                .add(limit.dearest() + 1);
        boolean bursts = limit.algorithm() == Algorithm.FIXED_WINDOW && numbers.burst() > 0;
        boolean paced = numbers.maxDelayMs() > 0;
        if (!bursts && !paced && !limit.shadow() && !limit.hasQuota() && breaker == null) {
            planNumbers.add(0);
            return plans.size();
        }
        planNumbers
                .add(1)
                .add(bursts ? numbers.burst() : 0)
                .add(numbers.burstWindowMs())
                .add(numbers.maxDelayMs())
                .add(limit.shadow() ? 1 : 0)
                .add(limit.hasQuota() ? 1 : 0)
                .add(breaker != null ? 1 : 0);
        if (limit.hasQuota()) {
            needsCalendar = true;
            QuotaPeriod.ALL.forEach(period -> planNumbers.add(limit.quota(period)));
        }
        if (breaker != null) {
            planNumbers
                    .add(breaker.rlDenyThreshold())
                    .add(breaker.rlDenyWindowMs())
                    .add(breaker.minOpenMs())
                    .add(breaker.halfOpenProbePercent())
                    .add(breaker.halfOpenMinPass())
                    .add(breaker.halfOpenMaxFail());
        }
        return plans.size();
    }

    private static int code(Algorithm algorithm) {
        return switch (algorithm) {
            case TOKEN_BUCKET, LEAKY_BUCKET -> 1;
            case SLIDING_WINDOW -> 2;
            case FIXED_WINDOW -> 3;
            case CONCURRENCY -> 4;
            case UNSUPPORTED -> throw new IllegalArgumentException("an unsupported rule has no counter");
        };
    }

    /**
     * @param withSource for a server that may not have the script
     * @param timeMs 0 for Redis's clock
     */
    AsyncCommand<byte[], byte[], byte[]> command(Script script, boolean withSource, long timeMs) {
        Numbers head = new Numbers(needsCalendar ? 96 : 24)
                .add(timeMs)
                .add(keys.size())
                .add(plans.size())
                .add(needsCalendar ? 1 : 0);
        if (needsCalendar) {
            QuotaPeriod.ALL.forEach(period -> head.add(calendar.startMs(period)).add(calendar.endMs(period)));
        }
        CommandArgs<byte[], byte[]> args = new CommandArgs<>(ByteArrayCodec.INSTANCE)
                .add(withSource ? script.source : script.digest)
                .add(keys.size() + sideKeys.size());
        keys.forEach(args::add);
        sideKeys.forEach(args::add);
        args.add(Numbers.join(head, planNumbers, requestNumbers));
        CommandType type = withSource ? CommandType.EVAL : CommandType.EVALSHA;
        return new AsyncCommand<>(new Command<>(type, new ByteArrayOutput<>(ByteArrayCodec.INSTANCE), args));
    }

    /** Resolves the charges of every job that still waits, from a reply whose time has been read. */
    void resolve(Numbers.Reader reply, long nowMs) {
        for (Job job : jobs) {
            for (int i = 0; i < job.charges.size(); i++) {
                Charge charge = job.charges.get(i);
                Outcome outcome = outcome(reply, charge, nowMs);
                if (!job.finished) {
                    charge.resolve(outcome);
                }
            }
        }
    }

    private Outcome outcome(Numbers.Reader reply, Charge charge, long nowMs) {
        int code = (int) reply.next();
        long left = reply.next();
        long waitMs = reply.next();
        long wholeInMs = reply.next();
        int quota = code % CHARGED / PERIOD;
        QuotaPeriod period = quota == 0 ? null : QuotaPeriod.ALL.get(quota - 1);
        long stamp = charge.isLease() ? charge.receipt().stamp() : nowMs + wholeInMs;
        return new Outcome(
                VERDICTS[code % PERIOD],
                period,
                left,
                waitMs,
                period == null ? wholeInMs : calendar.endMs(period) - nowMs,
                code >= CHARGED ? new Receipt(stamp, nowMs) : null);
    }
}
