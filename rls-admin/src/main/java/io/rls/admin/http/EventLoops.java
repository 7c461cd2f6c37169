package io.rls.admin.http;

import io.netty.channel.Channel;
import io.rls.Internal;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.http.server.reactive.ServerHttpRequestDecorator;
import reactor.core.publisher.Mono;
import reactor.netty.Connection;

/** The engine calls back on its one I/O thread, which every decision shares. Replies are not written there. */
@Internal
public final class EventLoops {

    private EventLoops() {}

    /** Starts work that calls back once, and gives its result on the event loop of the request. */
    public static <T> Mono<T> resume(ServerHttpRequest request, Consumer<Consumer<T>> work) {
        Channel channel = ServerHttpRequestDecorator.getNativeRequest(request) instanceof Connection connection
                ? connection.channel()
                : null;
        // The channel of a request that has ended is a stand-in with no event loop.
        Executor loop = channel != null && channel.isRegistered() ? channel.eventLoop() : Runnable::run;
        return Mono.create(sink -> work.accept(result -> loop.execute(() -> sink.success(result))));
    }
}
