package io.rls.state;

import io.lettuce.core.RedisClient;
import io.lettuce.core.api.sync.RedisCommands;
import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.codec.RedisCodec;
import io.lettuce.core.codec.StringCodec;
import io.rls.testing.RedisServer;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** A server's keys as text that any Redis version can load: a line of type, key and percent-encoded values for each element. */
final class RedisDump {

    private RedisDump() {}

    static List<String> save(RedisServer server, Predicate<String> wanted) {
        List<String> lines = new ArrayList<>();
        connect(
                server,
                redis -> redis.keys("*").stream().filter(wanted).sorted().forEach(key -> {
                    String type = redis.type(key);
                    String start = type + " " + key + " ";
                    switch (type) {
                        case "string" -> lines.add(start + encode(redis.get(key)));
                        case "list" -> redis.lrange(key, 0, -1).forEach(value -> lines.add(start + encode(value)));
                        case "hash" ->
                            new TreeMap<>(redis.hgetall(key))
                                    .forEach((field, value) -> lines.add(start + encode(value) + " =" + field));
                        case "zset" ->
                            redis.zrangeWithScores(key, 0, -1)
                                    .forEach(member ->
                                            lines.add(start + encode(member.getValue()) + " " + member.getScore()));
                        default -> throw new IllegalStateException(key + " is a " + type);
                    }
                }));
        return lines;
    }

    /** Nothing that is loaded expires. */
    static void load(RedisServer server, List<String> lines) {
        connect(server, redis -> {
            for (String line : lines) {
                String[] parts = line.split(" ", 4);
                byte[] value =
                        URLDecoder.decode(parts[2], StandardCharsets.ISO_8859_1).getBytes(StandardCharsets.ISO_8859_1);
                switch (parts[0]) {
                    case "string" -> redis.set(parts[1], value);
                    case "list" -> redis.rpush(parts[1], value);
                    case "hash" -> redis.hset(parts[1], parts[3].substring(1), value);
                    case "zset" -> redis.zadd(parts[1], Double.parseDouble(parts[3]), value);
                    default -> throw new IllegalArgumentException(line);
                }
            }
        });
    }

    private static String encode(byte[] value) {
        return URLEncoder.encode(new String(value, StandardCharsets.ISO_8859_1), StandardCharsets.ISO_8859_1);
    }

    private static void connect(RedisServer server, Consumer<RedisCommands<String, byte[]>> work) {
        try (RedisClient client = RedisClient.create(server.uri())) {
            work.accept(client.connect(RedisCodec.of(StringCodec.UTF8, ByteArrayCodec.INSTANCE))
                    .sync());
        }
    }
}
