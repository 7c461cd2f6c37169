package io.rls.state;

import io.lettuce.core.codec.Base16;
import io.rls.Internal;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Objects;

/** A script from the class path, with the digest that Redis knows it by. */
@Internal
public record LuaScript(String text, String sha) {

    public static LuaScript beside(Class<?> owner, String name) {
        try (InputStream in = Objects.requireNonNull(owner.getResourceAsStream(name), name)) {
            byte[] bytes = in.readAllBytes();
            return new LuaScript(new String(bytes, StandardCharsets.UTF_8), Base16.digest(bytes));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
