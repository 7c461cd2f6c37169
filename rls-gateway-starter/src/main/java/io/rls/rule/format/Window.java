package io.rls.rule.format;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.format.DateTimeParseException;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a rule's window from {@code windowMs} or {@code window}. */
final class Window {

    static final long MAX_MS = Duration.ofDays(366).toMillis();

    private static final String RIGHT =
            "a duration from 1ms to 366d with its unit, such as 500ms, 30s, 1m, 2h, 1d or PT1H";
    private static final int MAX_LENGTH = 40;
    // A capital M is left out: it means months to some and minutes to others.
    private static final Pattern PART = Pattern.compile("\\G(\\d+(?:\\.\\d{1,2})?) ?((?i:ms|[shd])|m) ?");

    private Window() {}

    static long read(Fields rule) {
        Value millis = rule.get("windowMs");
        Value duration = rule.get("window");
        if (millis.isAbsent() && duration.isAbsent()) {
            millis.refuse("is missing; write windowMs: 60000 or window: 1m");
        }
        Long fromMillis = millis.number(1, MAX_MS);
        Long fromDuration = duration(duration);
        if (fromMillis != null && fromDuration != null && !fromMillis.equals(fromDuration)) {
            duration.refuse("is " + fromDuration + " ms but windowMs is " + fromMillis + "; keep one of them");
        }
        return fromMillis != null ? fromMillis : Objects.requireNonNullElse(fromDuration, 1L);
    }

    private static @Nullable Long duration(Value value) {
        String text = value.text(RIGHT);
        if (text == null) {
            return null;
        }
        BigDecimal millis = text.length() > MAX_LENGTH ? BigDecimal.ZERO : millis(text.strip());
        if (millis.signum() <= 0
                || millis.compareTo(BigDecimal.valueOf(MAX_MS)) > 0
                || millis.stripTrailingZeros().scale() > 0) {
            value.expect(RIGHT);
            return null;
        }
        return millis.longValue();
    }

    /** Zero when the text is no duration. */
    private static BigDecimal millis(String text) {
        if (text.regionMatches(true, 0, "P", 0, 1)) {
            try {
                return BigDecimal.valueOf(Duration.parse(text).toNanos(), 6);
            } catch (DateTimeParseException | ArithmeticException e) {
                return BigDecimal.ZERO;
            }
        }
        BigDecimal sum = BigDecimal.ZERO;
        int end = 0;
        for (Matcher part = PART.matcher(text); part.find(); end = part.end()) {
            sum = sum.add(new BigDecimal(part.group(1)).multiply(BigDecimal.valueOf(unitMs(part.group(2)))));
        }
        return end == text.length() ? sum : BigDecimal.ZERO;
    }

    private static long unitMs(String unit) {
        return switch (unit.toLowerCase(Locale.ROOT)) {
            case "s" -> 1_000;
            case "m" -> 60_000;
            case "h" -> 3_600_000;
            case "d" -> 86_400_000;
            default -> 1;
        };
    }
}
