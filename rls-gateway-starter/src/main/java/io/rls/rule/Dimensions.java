package io.rls.rule;

import io.rls.Internal;
import org.jspecify.annotations.Nullable;

/** What is known of one request, by dimension name. Nothing here waits: slow values are fetched beforehand. */
@Internal
public interface Dimensions {

    String CLIENT = "client";
    String IP = "ip";
    String USER_ID = "user_id";
    String API_KEY = "api_key";

    /** Null when missing, and never empty. An address is given whole, in its canonical spelling. */
    @Nullable
    String value(String dimension);

    /** What the {@code client} dimension holds. */
    ClientKind clientKind();

    /** The address as it is counted: an IPv6 address is cut to its prefix. */
    @Nullable
    String countedAddress();
}
