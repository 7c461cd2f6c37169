package io.rls.store.redis;

import io.rls.Internal;
import org.springframework.core.NestedExceptionUtils;

/** Puts a Redis failure into one line for an operator. Redis's replies never repeat a password. */
@Internal
public final class Causes {

    private static final int LONGEST = 300;
    private static final String LOGIN_HINT = " (check spring.data.redis.username and spring.data.redis.password)";

    private Causes() {}

    public static String describe(Throwable failure) {
        Throwable root = NestedExceptionUtils.getMostSpecificCause(failure);
        String message = root.getMessage() == null ? root.getClass().getSimpleName() : root.getMessage();
        String line = message.replaceAll("\\p{Cntrl}+", " ");
        line = line.length() > LONGEST ? line.substring(0, LONGEST) : line;
        if (line.contains("WRONGPASS") || line.contains("NOAUTH") || line.contains("without any password")) {
            return line + LOGIN_HINT;
        }
        return line;
    }

    /** Whether a described failure is a refused login, which every connection meets alike. */
    public static boolean isLogin(String cause) {
        return cause.endsWith(LOGIN_HINT);
    }
}
