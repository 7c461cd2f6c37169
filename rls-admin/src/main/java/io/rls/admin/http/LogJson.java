package io.rls.admin.http;

import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.SerializableString;
import com.fasterxml.jackson.core.io.CharacterEscapes;
import com.fasterxml.jackson.core.io.SerializedString;
import com.fasterxml.jackson.databind.ObjectWriter;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.rls.Internal;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** JSON for logs. It also escapes what JSON allows but a log reader takes for a line break or a terminal command. */
@Internal
public final class LogJson {

    public static final ObjectWriter WRITER = new JsonMapper(new JsonFactoryBuilder()
                    .characterEscapes(new Escapes())
                    .rootValueSeparator("")
                    .build())
            .writer();

    private LogJson() {}

    private static final class Escapes extends CharacterEscapes {

        private static final long serialVersionUID = 1;

        @Override
        public int[] getEscapeCodesForAscii() {
            return standardAsciiEscapesForJSON();
        }

        @Override
        public @Nullable SerializableString getEscapeSequence(int c) {
            return switch (Character.getType(c)) {
                case Character.CONTROL, Character.FORMAT, Character.LINE_SEPARATOR, Character.PARAGRAPH_SEPARATOR ->
                    new SerializedString("\\u" + HexFormat.of().toHexDigits((char) c));
                default -> null;
            };
        }
    }
}
