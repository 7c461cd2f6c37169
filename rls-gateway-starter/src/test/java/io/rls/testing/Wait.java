package io.rls.testing;

import java.time.Duration;
import java.util.concurrent.Callable;
import org.awaitility.Awaitility;

/** Waits for a server to reach a state, with patience enough for a busy machine. */
final class Wait {
    private Wait() {}

    static void until(String what, Callable<Boolean> holds) {
        Awaitility.await(what)
                .pollInSameThread()
                .dontCatchUncaughtExceptions()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(20))
                .atMost(Duration.ofMinutes(2))
                .until(holds);
    }
}
