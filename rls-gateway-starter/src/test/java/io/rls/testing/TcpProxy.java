package io.rls.testing;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;

/** Stands before a server on loopback and makes the network misbehave. Requests always pass; replies may not. */
public final class TcpProxy implements AutoCloseable {
    private final ServerSocket listener;
    private final ExecutorService threads = Executors.newCachedThreadPool(task -> {
        Thread thread = new Thread(task, "tcp-proxy");
        thread.setDaemon(true);
        return thread;
    });
    private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
    private final AtomicBoolean cutAtReply = new AtomicBoolean();
    private volatile int targetPort;
    private volatile Duration delay = Duration.ZERO;
    private volatile boolean dropping;
    private volatile boolean refusing;

    private TcpProxy(int targetPort) throws IOException {
        this.targetPort = targetPort;
        listener = new ServerSocket(Ports.free(), 128, InetAddress.getLoopbackAddress());
        threads.execute(this::accept);
    }

    public static TcpProxy start(int targetPort) {
        try {
            return new TcpProxy(targetPort);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public int port() {
        return listener.getLocalPort();
    }

    /** The properties that reach a standalone Redis through this proxy. */
    public Map<String, String> properties() {
        return Map.of("spring.data.redis.host", Ports.HOST, "spring.data.redis.port", Integer.toString(port()));
    }

    /** Holds back each piece of a reply for so long. */
    public void delay(Duration delay) {
        this.delay = delay;
    }

    /** While on, replies vanish and connections stay open. */
    public void dropReplies(boolean on) {
        dropping = on;
    }

    /** While on, new connections are closed at once. */
    public void refuse(boolean on) {
        refusing = on;
    }

    /** Sends new connections to another server. */
    public void retarget(int port) {
        targetPort = port;
    }

    /** Closes every open connection. */
    public void cut() {
        sockets.forEach(TcpProxy::closeQuietly);
    }

    /** Closes the connection that next carries a reply, so that its request was run and never answered. */
    public void cutAtNextReply() {
        cutAtReply.set(true);
    }

    private void accept() {
        while (!listener.isClosed()) {
            try {
                connect(listener.accept());
            } catch (IOException closed) {
                return;
            }
        }
    }

    private void connect(Socket client) {
        if (refusing) {
            closeQuietly(client);
            return;
        }
        try {
            Socket server = new Socket(InetAddress.getLoopbackAddress(), targetPort);
            sockets.addAll(Set.of(client, server));
            threads.execute(() -> copy(client, server, false));
            threads.execute(() -> copy(server, client, true));
        } catch (IOException targetDown) {
            closeQuietly(client);
        }
    }

    private void copy(Socket from, Socket to, boolean replies) {
        byte[] buffer = new byte[64 * 1024];
        try (from;
                to) {
            to.setTcpNoDelay(true);
            int length;
            while ((length = from.getInputStream().read(buffer)) >= 0) {
                if (replies && cutAtReply.getAndSet(false)) {
                    return;
                }
                if (replies && !delay.isZero()) {
                    Thread.sleep(delay.toMillis());
                }
                if (!replies || !dropping) {
                    to.getOutputStream().write(buffer, 0, length);
                }
            }
        } catch (IOException | InterruptedException ended) {
            // Either side hung up, or the proxy was closed.
        } finally {
            sockets.remove(from);
        }
    }

    private static void closeQuietly(Closeable socket) {
        try {
            socket.close();
        } catch (IOException alreadyBroken) {
            // It is of no more use either way.
        }
    }

    @Override
    public void close() {
        closeQuietly(listener);
        cut();
        threads.shutdownNow();
    }
}
