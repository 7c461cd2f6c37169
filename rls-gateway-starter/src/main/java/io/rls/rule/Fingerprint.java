package io.rls.rule;

import io.rls.Internal;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/**
 * The first 128 bits of a SHA-256 over a list of texts, each with a kind. Clients choose the texts, so a faster hash
 * would let one of them aim at another's counter. Counter keys are made of these: the encoding is a stored format.
 */
@Internal
public record Fingerprint(long high, long low) {

    private static final ThreadLocal<Builder> BUILDER = ThreadLocal.withInitial(Builder::new);

    /** This thread's builder, emptied. Finish it before starting another. */
    public static Builder builder() {
        Builder builder = BUILDER.get();
        builder.digest.reset();
        builder.pending.clear();
        return builder;
    }

    /** Collects the texts of one fingerprint. */
    @Internal
    public static final class Builder {

        private final MessageDigest digest;
        private final ByteBuffer pending = ByteBuffer.allocate(256);

        private Builder() {
            try {
                digest = MessageDigest.getInstance("SHA-256");
            } catch (NoSuchAlgorithmException e) {
                throw new IllegalStateException("every JDK has SHA-256", e);
            }
        }

        /** Writes the kind, the length and the UTF-16 units, so that no two lists give the same bytes. */
        public Builder add(char kind, String text) {
            makeRoom();
            pending.put((byte) kind).putInt(text.length());
            for (int i = 0; i < text.length(); i++) {
                char c = text.charAt(i);
                makeRoom();
                if (c < 0x80) {
                    pending.put((byte) c);
                } else {
                    pending.put((byte) 0x80).putChar(c);
                }
            }
            return this;
        }

        private void makeRoom() {
            if (pending.remaining() < 8) {
                digest.update(pending.array(), 0, pending.position());
                pending.clear();
            }
        }

        public Fingerprint build() {
            digest.update(pending.array(), 0, pending.position());
            ByteBuffer hash = ByteBuffer.wrap(digest.digest());
            return new Fingerprint(hash.getLong(), hash.getLong());
        }
    }
}
