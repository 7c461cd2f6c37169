package io.rls.state;

import io.rls.Internal;
import java.util.Locale;

/** A write would take the rules or a list past their limit. Nothing was changed. */
@Internal
public final class TooManyEntriesException extends IllegalArgumentException {

    private static final long serialVersionUID = 1L;

    TooManyEntriesException(Kind kind, long total) {
        super(String.format(
                Locale.ROOT, "that would make %,d %s, and the most is %,d", total, kind.plural(), kind.limit()));
    }
}
