package io.rls.store.redis;

import io.lettuce.core.RedisCommandExecutionException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A Cluster node's word that a call belongs elsewhere or later. The script did not run, so sending it again is safe. */
record Redirect(Kind kind, Endpoint target) {

    enum Kind {
        MOVED,
        ASK,
        TRYAGAIN
    }

    private static final Pattern ELSEWHERE = Pattern.compile("(MOVED|ASK) \\d+ \\[?(.*?)]?:(\\d{1,5})");

    static @Nullable Redirect of(Throwable failure, Endpoint from) {
        String message = failure instanceof RedisCommandExecutionException ? failure.getMessage() : null;
        if (message == null) {
            return null;
        }
        Matcher elsewhere = ELSEWHERE.matcher(message);
        if (elsewhere.matches()) {
            Endpoint target = from.sibling(elsewhere.group(2), Integer.parseInt(elsewhere.group(3)));
            return new Redirect(Kind.valueOf(elsewhere.group(1)), target);
        }
        return message.startsWith("TRYAGAIN") ? new Redirect(Kind.TRYAGAIN, from) : null;
    }
}
