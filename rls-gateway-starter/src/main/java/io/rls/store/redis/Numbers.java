package io.rls.store.redis;

import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * A list of numbers that are not negative, as one MessagePack array. Redis packs and unpacks that in C, at a small part
 * of the cost of one argument or reply element for each number.
 */
final class Numbers {

    private static final int FIXED_ARRAY = 0x90;
    private static final int FLOAT32 = 0xca;
    private static final int FLOAT64 = 0xcb;
    private static final int UINT8 = 0xcc;
    private static final int UINT16 = 0xcd;
    private static final int UINT32 = 0xce;
    private static final int UINT64 = 0xcf;
    private static final int ARRAY16 = 0xdc;
    private static final int ARRAY32 = 0xdd;

    private ByteBuffer bytes;
    private int count;

    Numbers(int expectedBytes) {
        bytes = ByteBuffer.allocate(expectedBytes);
    }

    Numbers add(long number) {
        if (bytes.remaining() < 9) {
            bytes = ByteBuffer.wrap(Arrays.copyOf(bytes.array(), 2 * bytes.capacity() + 9))
                    .position(bytes.position());
        }
        if (number < 0x80) {
            bytes.put((byte) number);
        } else if (number <= 0xffff) {
            bytes.put((byte) UINT16).putShort((short) number);
        } else {
            bytes.put((byte) UINT64).putLong(number);
        }
        count++;
        return this;
    }

    static byte[] join(Numbers... parts) {
        int length = 0;
        int count = 0;
        for (Numbers part : parts) {
            length += part.bytes.position();
            count += part.count;
        }
        ByteBuffer whole = ByteBuffer.allocate(5 + length).put((byte) ARRAY32).putInt(count);
        for (Numbers part : parts) {
            whole.put(part.bytes.array(), 0, part.bytes.position());
        }
        return whole.array();
    }

    /** Reads numbers in order, those in arrays included. */
    static final class Reader {

        private final ByteBuffer bytes;

        Reader(byte[] packed) {
            bytes = ByteBuffer.wrap(packed);
        }

        boolean hasNext() {
            return bytes.hasRemaining();
        }

        long next() {
            int type = Byte.toUnsignedInt(bytes.get());
            if ((type & 0xf0) == FIXED_ARRAY || type == ARRAY16 || type == ARRAY32) {
                bytes.position(bytes.position() + (type == ARRAY16 ? 2 : type == ARRAY32 ? 4 : 0));
                return next();
            }
            return switch (type) {
                case UINT8 -> Byte.toUnsignedLong(bytes.get());
                case UINT16 -> Short.toUnsignedLong(bytes.getShort());
                case UINT32 -> Integer.toUnsignedLong(bytes.getInt());
                case UINT64 -> bytes.getLong();
                // A 32-bit Redis packs large whole numbers this way.
                case FLOAT32 -> (long) bytes.getFloat();
                case FLOAT64 -> (long) bytes.getDouble();
                default -> {
                    if (type >= 0x80) {
                        throw new IllegalArgumentException("the script's reply holds a value of type " + type);
                    }
                    yield type;
                }
            };
        }
    }
}
