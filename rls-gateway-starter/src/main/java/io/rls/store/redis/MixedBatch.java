package io.rls.store.redis;

import io.lettuce.core.protocol.CommandArgs;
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

/** Jobs of any kind. {@code decide.lua} describes the formats. */
final class MixedBatch extends Batch {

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

    private final Calendar calendar;
    private final Map<CounterKey, Integer> counters;
    private final IdentityHashMap<Limit, Integer> plans = new IdentityHashMap<>(4);
    private final List<byte[]> keys;
    private final List<byte[]> sideKeys = new ArrayList<>(0);
    private final Numbers planNumbers = new Numbers(48);
    private final Numbers requestNumbers;
    private boolean needsCalendar;

    MixedBatch(List<Job> jobs, KeySpace keySpace, Calendar calendar) {
        super(jobs);
        this.calendar = calendar;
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

    @Override
    void addArguments(CommandArgs<byte[], byte[]> args, long timeMs) {
        Numbers head = new Numbers(needsCalendar ? 96 : 24)
                .add(timeMs)
                .add(keys.size())
                .add(plans.size())
                .add(needsCalendar ? 1 : 0);
        if (needsCalendar) {
            QuotaPeriod.ALL.forEach(period -> head.add(calendar.startMs(period)).add(calendar.endMs(period)));
        }
        args.add(keys.size() + sideKeys.size());
        keys.forEach(args::add);
        sideKeys.forEach(args::add);
        args.add(Numbers.join(head, planNumbers, requestNumbers));
    }

    @Override
    List<Job> resolve(Numbers.Reader reply, long nowMs) {
        if (!reply.hasNext()) {
            // The minute has turned since the calendar was made.
            return jobs;
        }
        for (Job job : jobs) {
            for (int i = 0; i < job.charges.size(); i++) {
                Charge charge = job.charges.get(i);
                Outcome outcome = outcome(reply, charge, nowMs);
                if (!job.finished) {
                    charge.resolve(outcome);
                }
            }
        }
        return List.of();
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
