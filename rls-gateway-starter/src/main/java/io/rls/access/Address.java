package io.rls.access;

import inet.ipaddr.IPAddress;
import inet.ipaddr.IPAddressString;
import inet.ipaddr.ipv6.IPv6Address;
import io.rls.Internal;
import java.nio.ByteBuffer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** An IP address as 128 bits. IPv4 is held in its IPv6-mapped form, so all spellings of an address are equal. */
@Internal
public record Address(long high, long low) {

    static final int V4_OFFSET = 96;
    private static final long V4_MAPPED = 0xffffL << 32;
    private static final Pattern V6_TEXT = Pattern.compile("[0-9a-fA-F:.]{2,45}(%[\\w.-]{1,32})?");

    /** @param bytes 4 or 16, as {@code InetAddress} gives them */
    public static Address of(byte[] bytes) {
        ByteBuffer buffer = ByteBuffer.wrap(bytes);
        return bytes.length == 4
                ? new Address(0, V4_MAPPED | Integer.toUnsignedLong(buffer.getInt()))
                : new Address(buffer.getLong(), buffer.getLong());
    }

    /** Null unless the text is exactly one address. Names are never looked up. */
    public static @Nullable Address parse(String text) {
        if (text.indexOf(':') < 0) {
            return parseV4(text);
        }
        IPAddress parsed = V6_TEXT.matcher(text).matches() ? new IPAddressString(text).getAddress() : null;
        return parsed == null ? null : of(parsed.getBytes());
    }

    /** By hand, because nearly every request comes this way. Leading zeros are decimal. */
    private static @Nullable Address parseV4(String text) {
        long bits = 0;
        int part = 0;
        int digits = 0;
        int parts = 0;
        for (int i = 0; i <= text.length(); i++) {
            char c = i < text.length() ? text.charAt(i) : '.';
            if (c >= '0' && c <= '9' && digits < 3) {
                part = part * 10 + (c - '0');
                digits++;
            } else if (c == '.' && digits > 0 && part <= 255 && parts < 4) {
                bits = (bits << 8) | part;
                part = 0;
                digits = 0;
                parts++;
            } else {
                return null;
            }
        }
        return parts == 4 ? new Address(0, V4_MAPPED | bits) : null;
    }

    public boolean isV4() {
        return high == 0 && (low & ~0xffff_ffffL) == V4_MAPPED;
    }

    /** Keeps the first {@code bits} of the 128. */
    Address masked(int bits) {
        long highMask = bits == 0 ? 0 : -1L << Math.max(0, 64 - bits);
        long lowMask = bits <= 64 ? 0 : -1L << (128 - bits);
        return new Address(high & highMask, low & lowMask);
    }

    /** The text that this client is counted by. One IPv6 customer holds a whole prefix. */
    public String counted(int ipv6Prefix) {
        return (isV4() ? this : masked(ipv6Prefix)).toString();
    }

    /** Dotted IPv4, or IPv6 as RFC 5952 writes it. */
    @Override
    public String toString() {
        if (isV4()) {
            return ((low >> 24) & 255) + "." + ((low >> 16) & 255) + "." + ((low >> 8) & 255) + "." + (low & 255);
        }
        return new IPv6Address(high, low).toCanonicalString();
    }
}
