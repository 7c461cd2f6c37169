package io.rls.gateway;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpCookie;
import org.springframework.http.HttpHeaders;
import org.springframework.http.server.reactive.ServerHttpRequest;

/**
 * Reads values that a client may repeat. An empty value is missing, and so are repeated values that differ: nobody
 * knows which of them the upstream would believe.
 */
final class SentValues {

    /** {@code HttpHeaders.get} takes an Object in Spring 6 and a String in Spring 7, so no compiled call fits both. */
    private static final MethodHandle GET = findGet();

    private SentValues() {}

    private static MethodHandle findGet() {
        Class<?> key = Map.class.isAssignableFrom(HttpHeaders.class) ? Object.class : String.class;
        try {
            return MethodHandles.publicLookup()
                    .findVirtual(HttpHeaders.class, "get", MethodType.methodType(List.class, key))
                    .asType(MethodType.methodType(List.class, HttpHeaders.class, String.class));
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("This version of Spring has no HttpHeaders.get", e);
        }
    }

    @SuppressWarnings("unchecked") // Both versions declare List<String>.
    static List<String> lines(HttpHeaders headers, String name) {
        try {
            List<String> lines = (List<String>) GET.invokeExact(headers, name);
            return lines == null ? List.of() : lines;
        } catch (Throwable e) {
            throw new IllegalStateException("Cannot read the header " + name, e);
        }
    }

    static @Nullable String header(ServerHttpRequest request, String name) {
        return only(lines(request.getHeaders(), name));
    }

    static @Nullable String query(ServerHttpRequest request, String name) {
        return only(request.getQueryParams().get(name));
    }

    static @Nullable String cookie(ServerHttpRequest request, String name) {
        List<HttpCookie> cookies = request.getCookies().get(name);
        return cookies == null
                ? null
                : only(cookies.stream().map(HttpCookie::getValue).toList());
    }

    /** A claim's text, number or boolean; a list is taken as repeated values. */
    static @Nullable String claim(@Nullable Object value) {
        if (value instanceof List<?> list) {
            return only(list.stream().map(SentValues::claim).toList());
        }
        boolean plain = value instanceof String || value instanceof Number || value instanceof Boolean;
        return plain ? unlessEmpty(String.valueOf(value)) : null;
    }

    static @Nullable String unlessEmpty(@Nullable String value) {
        return value == null || value.isEmpty() ? null : value;
    }

    private static @Nullable String only(@Nullable List<? extends @Nullable String> values) {
        if (values == null || values.isEmpty()) {
            return null;
        }
        String first = values.get(0);
        for (int i = 1; i < values.size(); i++) {
            if (!Objects.equals(first, values.get(i))) {
                return null;
            }
        }
        return unlessEmpty(first);
    }
}
