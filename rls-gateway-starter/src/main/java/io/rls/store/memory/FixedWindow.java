package io.rls.store.memory;

import io.rls.rule.Allowance;
import io.rls.store.Charge;
import io.rls.store.Verdict;

/** A window that starts at its first request, with a burst window inside. The twin of {@code fixed_window.lua}. */
final class FixedWindow extends Meter {

    private record Window(long startMs, long used) {

        static final Window NONE = new Window(0, 0);

        Window at(long timeMs, long lengthMs) {
            return used > 0 && timeMs < startMs + lengthMs ? this : new Window(timeMs, 0);
        }

        Window plus(long units) {
            return new Window(startMs, Math.max(0, used + units));
        }
    }

    private Window main = Window.NONE;
    private Window burst = Window.NONE;

    @Override
    Reading judge(Charge charge, long cost, long timeMs, boolean commit) {
        Allowance numbers = charge.limit().allowance();
        Window window = main.at(timeMs, numbers.windowMs());
        Window inner = (window.used() > 0 ? burst : Window.NONE).at(timeMs, numbers.burstWindowMs());
        long endMs = window.startMs() + numbers.windowMs();
        long left = Math.max(0, numbers.limit() - window.used());
        if (cost > left) {
            return new Reading(Verdict.LIMIT_REACHED, left, endMs - timeMs, endMs);
        }
        if (numbers.burst() > 0 && cost > Math.max(0, numbers.burst() - inner.used())) {
            long waitMs = Math.min(endMs, inner.startMs() + numbers.burstWindowMs()) - timeMs;
            return new Reading(Verdict.BURST_REACHED, left, waitMs, endMs);
        }
        if (!commit) {
            return new Reading(Verdict.ALLOWED, left, 0, window.used() > 0 ? endMs : timeMs);
        }
        main = window.plus(cost);
        burst = numbers.burst() > 0 ? inner.plus(cost) : Window.NONE;
        chargedAtMs = timeMs;
        endsAtMs = endMs;
        return new Reading(Verdict.ALLOWED, left - cost, 0, endMs);
    }

    @Override
    void giveBack(Charge charge, long timeMs) {
        if (main.startMs() + charge.limit().allowance().windowMs()
                != charge.receipt().stamp()) {
            return;
        }
        main = main.plus(-charge.cost());
        if (charge.receipt().atMs() >= burst.startMs()) {
            burst = burst.plus(-charge.cost());
        }
        if (main.used() == 0) {
            endsAtMs = 0;
        }
    }
}
