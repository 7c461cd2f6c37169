package io.rls.store.memory;

import io.rls.rule.Allowance;
import io.rls.store.Charge;
import io.rls.store.Verdict;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;

/** A log of what was admitted when. The twin of {@code sliding_window.lua}. */
final class SlidingWindow extends Meter {

    private static final long EXACT_UP_TO = 10_000;
    private static final long SLICES = 1000;

    private static final class Entry {
        final long timeMs;
        long units;

        Entry(long timeMs) {
            this.timeMs = timeMs;
        }
    }

    private final Deque<Entry> log = new ArrayDeque<>(2);
    private long used;

    @Override
    Reading judge(Charge charge, long cost, long timeMs, boolean commit) {
        Allowance numbers = charge.limit().allowance();
        long windowMs = numbers.windowMs();
        while (!log.isEmpty() && log.getFirst().timeMs + windowMs <= timeMs) {
            used -= log.removeFirst().units;
        }
        long left = Math.max(0, numbers.limit() - used);
        if (cost > left) {
            long waitMs = timeOfUnit(used + cost - numbers.limit()) + windowMs - timeMs;
            return new Reading(Verdict.LIMIT_REACHED, left, waitMs, log.getLast().timeMs + windowMs);
        }
        if (!commit) {
            return new Reading(Verdict.ALLOWED, left, 0, log.isEmpty() ? timeMs : log.getLast().timeMs + windowMs);
        }
        long sliceMs = numbers.limit() > EXACT_UP_TO ? (windowMs + SLICES - 1) / SLICES : 1;
        long loggedMs = (timeMs + sliceMs - 1) / sliceMs * sliceMs;
        if (log.isEmpty() || log.getLast().timeMs < loggedMs) {
            log.addLast(new Entry(loggedMs));
        }
        log.getLast().units += cost;
        used += cost;
        chargedAtMs = timeMs;
        endsAtMs = log.getLast().timeMs + windowMs;
        return new Reading(Verdict.ALLOWED, left - cost, 0, endsAtMs);
    }

    /** When the nth oldest unit was admitted. */
    private long timeOfUnit(long n) {
        long seen = 0;
        for (Entry entry : log) {
            seen += entry.units;
            if (seen >= n) {
                return entry.timeMs;
            }
        }
        throw new IllegalStateException("the log holds fewer units than are counted");
    }

    @Override
    void giveBack(Charge charge, long timeMs) {
        long loggedMs = charge.receipt().stamp() - charge.limit().allowance().windowMs();
        for (Iterator<Entry> entries = log.descendingIterator(); entries.hasNext(); ) {
            Entry entry = entries.next();
            if (entry.timeMs <= loggedMs) {
                long back = entry.timeMs == loggedMs ? Math.min(entry.units, charge.cost()) : 0;
                used -= back;
                entry.units -= back;
                if (entry.units == 0) {
                    entries.remove();
                }
                break;
            }
        }
        if (used == 0) {
            endsAtMs = 0;
        }
    }

    @Override
    int weight() {
        return 1 + log.size() / 8;
    }
}
