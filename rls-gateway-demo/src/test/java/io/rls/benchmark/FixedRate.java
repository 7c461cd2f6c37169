package io.rls.benchmark;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.HdrHistogram.ConcurrentHistogram;
import org.HdrHistogram.Histogram;
import org.springframework.util.Assert;

/**
 * One round of requests on a timetable, whatever the server does. Latency counts from the time a request was due, so a
 * stall is charged to every request that it held up.
 */
final class FixedRate {
    private static final Duration TIME_TO_CONNECT = Duration.ofMillis(200);
    private static final String LENGTH = "content-length:";

    private final int port;
    private final String path;
    private final double perSecond;
    private final AtomicLong tickets = new AtomicLong();
    private final Histogram latencyMicros = new ConcurrentHistogram(3);

    FixedRate(int port, String path, double perSecond) {
        this.port = port;
        this.path = path;
        this.perSecond = perSecond;
    }

    /** Fails on any status but 200. */
    Answers run(Duration length) {
        long requests = Math.max(1, Math.round(perSecond * length.toMillis() / 1000));
        long start = System.nanoTime() + TIME_TO_CONNECT.toNanos();
        List<CompletableFuture<Void>> connections = Stream.generate(
                        () -> CompletableFuture.runAsync(() -> send(start, requests), task -> new Thread(task).start()))
                .limit(Wrk.CONNECTIONS)
                .toList();
        connections.forEach(CompletableFuture::join);
        return new Answers(requests, 0, (System.nanoTime() - start) / 1e9);
    }

    double percentileMs(double percentile) {
        return latencyMicros.getValueAtPercentile(percentile) / 1e3;
    }

    private void send(long start, long requests) {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            socket.setTcpNoDelay(true);
            socket.setSoTimeout(30_000);
            BufferedReader replies = new BufferedReader(new InputStreamReader(socket.getInputStream(), US_ASCII));
            for (long ticket = tickets.getAndIncrement(); ticket < requests; ticket = tickets.getAndIncrement()) {
                byte[] request = request(ticket % Load.CLIENTS);
                long due = start + Math.round(ticket * 1e9 / perSecond);
                while (System.nanoTime() - due < 0) {
                    LockSupport.parkNanos(due - System.nanoTime());
                }
                socket.getOutputStream().write(request);
                readReply(replies);
                latencyMicros.recordValue((System.nanoTime() - due) / 1000);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private byte[] request(long client) {
        return ("GET " + path + " HTTP/1.1\r\nHost: localhost\r\nX-User-Id: user-" + client + "\r\n\r\n")
                .getBytes(US_ASCII);
    }

    private static void readReply(BufferedReader reply) throws IOException {
        String status = reply.readLine();
        Assert.state(status != null && status.startsWith("HTTP/1.1 200"), () -> "The gateway answered " + status);
        long length = -1;
        for (String header = reply.readLine(); !header.isEmpty(); header = reply.readLine()) {
            if (header.regionMatches(true, 0, LENGTH, 0, LENGTH.length())) {
                length = Long.parseLong(header.substring(LENGTH.length()).strip());
            }
        }
        Assert.state(length >= 0 && reply.skip(length) == length, "A reply's length is missing or wrong");
    }
}
