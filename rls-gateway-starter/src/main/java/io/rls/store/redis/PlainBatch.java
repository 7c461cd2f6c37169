package io.rls.store.redis;

import io.lettuce.core.protocol.CommandArgs;
import io.rls.rule.Algorithm;
import io.rls.rule.Limit;
import io.rls.store.Action;
import io.rls.store.Charge;
import io.rls.store.CounterKey;
import io.rls.store.Outcome;
import io.rls.store.Receipt;
import io.rls.store.Verdict;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Requests that each take from one bucket with no quota, breaker or pacing. Redis charges each counter once for all of
 * its requests and tells the level that it found, from which every answer follows here: gateways are easier to add than
 * shards. {@code plain.lua} describes the formats.
 */
final class PlainBatch extends Batch {

    /** Lua's numbers are exact up to here, with room for a sum. */
    private static final long EXACT = 1L << 52;

    /** Below the hundred years at which {@code bucket.lua} cuts a time off. */
    private static final long LONGEST_DRAIN_MS = 99 * 365 * 86_400_000L;

    private static final byte[] MARK = {};

    private final KeySpace keySpace;
    private final List<Bucket> buckets;
    private final Bucket[] bucketOfJob;

    private PlainBatch(List<Job> jobs, KeySpace keySpace, List<Bucket> buckets, Bucket[] bucketOfJob) {
        super(jobs);
        this.keySpace = keySpace;
        this.buckets = buckets;
        this.bucketOfJob = bucketOfJob;
    }

    /** Null unless all jobs are plain, and those of one counter are alike. */
    static @Nullable PlainBatch of(List<Job> jobs, KeySpace keySpace) {
        for (Job job : jobs) {
            if (job.action != Action.TAKE || job.charges.size() > 1 || !isPlain(job.charges.get(0))) {
                return null;
            }
        }
        Map<CounterKey, Bucket> byKey = new HashMap<>(2 * jobs.size());
        List<Bucket> buckets = new ArrayList<>(jobs.size());
        Bucket[] bucketOfJob = new Bucket[jobs.size()];
        for (int i = 0; i < bucketOfJob.length; i++) {
            Charge charge = jobs.get(i).charges.get(0);
            Bucket bucket = byKey.get(charge.key());
            if (bucket == null) {
                bucket = new Bucket(charge);
                byKey.put(charge.key(), bucket);
                buckets.add(bucket);
            } else if (!bucket.isLike(charge)) {
                return null;
            }
            bucket.requests++;
            bucketOfJob[i] = bucket;
        }
        return new PlainBatch(jobs, keySpace, buckets, bucketOfJob);
    }

    private static boolean isPlain(Charge charge) {
        Limit limit = charge.limit();
        return (limit.algorithm() == Algorithm.TOKEN_BUCKET || limit.algorithm() == Algorithm.LEAKY_BUCKET)
                && !limit.hasQuota()
                && limit.breaker() == null
                && limit.allowance().maxDelayMs() == 0
                && charge.cost() > 0
                && charge.cost() <= limit.dearest()
                && (double) limit.capacity() * limit.allowance().windowMs()
                        < Math.min(
                                EXACT,
                                (double) LONGEST_DRAIN_MS * limit.allowance().limit());
    }

    @Override
    void addArguments(CommandArgs<byte[], byte[]> args, long timeMs) {
        Numbers input = new Numbers(64).add(timeMs);
        args.add(buckets.size());
        for (int number = 1; number <= buckets.size(); number++) {
            Bucket bucket = buckets.get(number - 1);
            args.add(keySpace.counterKey(bucket.first.key()));
            Bucket next = number < buckets.size() ? buckets.get(number) : null;
            if (next == null || next.requests != bucket.requests || !bucket.isLike(next.first)) {
                bucket.describe(input).add(number);
            }
        }
        args.add(Numbers.join(input)).add(MARK);
    }

    @Override
    List<Job> resolve(Numbers.Reader reply, long nowMs) {
        for (Bucket bucket : buckets) {
            bucket.level = reply.next() - 1;
        }
        List<Job> undone = new ArrayList<>(0);
        for (int i = 0; i < bucketOfJob.length; i++) {
            Job job = jobs.get(i);
            if (bucketOfJob[i].level < 0) {
                undone.add(job);
                continue;
            }
            Outcome outcome = bucketOfJob[i].take(nowMs);
            if (!job.finished) {
                job.charges.get(0).resolve(outcome);
            }
        }
        return undone;
    }

    /** One counter of the call. Levels are in units times the window. */
    private static final class Bucket {
        final Charge first;
        int requests;
        long level;

        Bucket(Charge first) {
            this.first = first;
        }

        boolean isLike(Charge charge) {
            return charge.limit() == first.limit() && charge.cost() == first.cost();
        }

        Numbers describe(Numbers input) {
            Limit limit = first.limit();
            long windowMs = limit.allowance().windowMs();
            long fitting = Math.min(requests, limit.capacity() / first.cost());
            return input.add(limit.allowance().limit())
                    .add(windowMs)
                    .add(limit.capacity())
                    .add(first.cost() * windowMs)
                    .add(fitting * first.cost() * windowMs);
        }

        Outcome take(long nowMs) {
            long windowMs = first.limit().allowance().windowMs();
            long full = first.limit().capacity() * windowMs;
            long after = level + first.cost() * windowMs;
            if (after > full) {
                long left = (full - level) / windowMs;
                return new Outcome(Verdict.LIMIT_REACHED, null, left, drainMs(after - full), drainMs(level), null);
            }
            level = after;
            long emptyInMs = drainMs(level);
            Receipt receipt = new Receipt(nowMs + emptyInMs, nowMs);
            return new Outcome(Verdict.ALLOWED, null, (full - level) / windowMs, 0, emptyInMs, receipt);
        }

        private long drainMs(long amount) {
            long rate = first.limit().allowance().limit();
            return (amount + rate - 1) / rate;
        }
    }
}
