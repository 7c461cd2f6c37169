package io.rls.demo;

import reactor.core.publisher.Mono;
import reactor.netty.DisposableServer;
import reactor.netty.http.server.HttpServer;

/** Stands in for the service behind the gateway. */
final class SampleUpstream {

    private SampleUpstream() {}

    static DisposableServer start() {
        return HttpServer.create()
                .host(Loopback.HOST)
                .port(0)
                .handle((request, response) -> response.header("Content-Type", "application/json")
                        .sendString(Mono.just("{\"message\":\"Hello from the upstream\"}\n")))
                .bindNow();
    }
}
