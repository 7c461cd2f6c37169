package io.rls.access;

import io.rls.Internal;

/**
 * One address or a CIDR range.
 *
 * @param bits the prefix length out of 128, also for IPv4
 */
@Internal
public record AddressRange(Address first, int bits) {

    /** Reads a range, or throws an {@link IllegalArgumentException} saying what would be right. */
    public static AddressRange parse(String text) {
        String[] parts = text.strip().split("/", -1);
        Address address = Address.parse(parts[0]);
        if (address == null || parts.length > 2) {
            throw new IllegalArgumentException(
                    "it is no IP address or CIDR range such as 192.0.2.7, 10.0.0.0/8 or 2001:db8::/32");
        }
        if (parts.length == 1) {
            return new AddressRange(address, 128);
        }
        int offset = parts[0].contains(":") ? 0 : Address.V4_OFFSET;
        int bits = parts[1].matches("[0-9]{1,3}") ? offset + Integer.parseInt(parts[1]) : Integer.MAX_VALUE;
        if (bits > 128) {
            throw new IllegalArgumentException("its prefix length must be 0 to " + (128 - offset));
        }
        return new AddressRange(address.masked(bits), bits);
    }

    /** The canonical spelling, without a prefix length for a single address. */
    @Override
    public String toString() {
        return bits == 128 ? first.toString() : first + "/" + (first.isV4() ? bits - Address.V4_OFFSET : bits);
    }
}
