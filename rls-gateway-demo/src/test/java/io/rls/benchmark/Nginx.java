package io.rls.benchmark;

import io.rls.testing.ChildProcess;
import io.rls.testing.Ports;
import io.rls.testing.Scratch;
import java.nio.file.Path;
import java.util.List;
import org.springframework.util.Assert;

/** An upstream that costs next to nothing. */
final class Nginx implements AutoCloseable {
    private static final String CONFIGURATION = """
            daemon off;
            master_process off;
            pid nginx.pid;
            error_log stderr;
            events { worker_connections 1024; }
            http {
              access_log off;
              keepalive_requests 1000000000;
              keepalive_timeout 1h;
              client_body_temp_path temp; proxy_temp_path temp; fastcgi_temp_path temp;
              uwsgi_temp_path temp; scgi_temp_path temp;
              server { listen %s:%d; return 200 "ok"; }
            }
            """;

    private final int port = Ports.free();
    private final ChildProcess process;

    Nginx() {
        Path folder = Scratch.folder("nginx");
        Scratch.write(folder.resolve("nginx.conf"), CONFIGURATION.formatted(Ports.HOST, port));
        process = ChildProcess.start(folder, List.of(Tools.find("nginx"), "-p", folder.toString(), "-c", "nginx.conf"));
        Assert.state(process.awaitPort(port), () -> "nginx did not start:\n" + process.log());
    }

    String uri() {
        return "http://" + Ports.HOST + ":" + port;
    }

    @Override
    public void close() {
        process.kill();
    }
}
