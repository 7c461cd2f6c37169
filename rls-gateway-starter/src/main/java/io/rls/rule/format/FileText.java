package io.rls.rule.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** Decodes a file: as its byte-order mark says, else as UTF-8, else as GB18030, which includes GBK. */
final class FileText {

    private static final String SAVE_AS = "; save the file as UTF-8";

    private FileText() {}

    static String decode(String source, byte[] content) {
        Charset marked = marked(content);
        CharBuffer text = CharBuffer.allocate(content.length);
        boolean whole = marked != null
                ? decode(content, marked, text)
                : decode(content, UTF_8, text) || decode(content, Charset.forName("GB18030"), text);
        String decoded = text.toString();
        if (decoded.indexOf('\0') >= 0) {
            throw new InvalidRulesException(
                    source,
                    "the text has zero bytes, as UTF-16 without a byte-order mark, UTF-32 and binary files do"
                            + SAVE_AS);
        }
        if (!whole) {
            long line = decoded.chars().filter(c -> c == '\n').count() + 1;
            String cause =
                    marked != null ? "not " + marked + ", as its byte-order mark says" : "neither UTF-8 nor GB18030";
            throw new InvalidRulesException(source, "line " + line + ": the text is " + cause + SAVE_AS);
        }
        return decoded;
    }

    static boolean isGuessed(byte[] content) {
        return marked(content) == null && !decode(content, UTF_8, CharBuffer.allocate(content.length));
    }

    private static @Nullable Charset marked(byte[] content) {
        String start = HexFormat.of().formatHex(content, 0, Math.min(3, content.length));
        if (start.startsWith("fffe") || start.startsWith("feff")) {
            return StandardCharsets.UTF_16;
        }
        return start.equals("efbbbf") ? UTF_8 : null;
    }

    /** Leaves in the buffer what could be decoded. */
    private static boolean decode(byte[] content, Charset charset, CharBuffer text) {
        CoderResult result = charset.newDecoder().decode(ByteBuffer.wrap(content), text.clear(), true);
        text.flip();
        return result.isUnderflow();
    }
}
