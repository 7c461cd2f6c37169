package io.rls.admin.redlimit;

import com.fasterxml.jackson.core.JsonGenerator;
import io.rls.admin.http.LogJson;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes request lines from a thread of its own. When the output cannot keep up, lines are dropped and calls go on. */
final class RequestLog implements AutoCloseable {

    static final int MAX_WAITING = 16_384;

    private static final Logger log = LoggerFactory.getLogger(RequestLog.class);
    private static final int MAX_TEXT_CHARS = 1024;
    private static final int LINES_A_WRITE = 256;
    private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(20);
    private static final long WARNING_INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(10);

    /** One line, with its fields as RedLimit names them. */
    record Line(
            long timestamp,
            long start,
            long elapsed,
            String level,
            String target,
            String message,
            String method,
            String path,
            int status,
            String xid,
            Object kv) {}

    private final BlockingQueue<Line> waiting = new ArrayBlockingQueue<>(MAX_WAITING);
    private final AtomicLong dropped = new AtomicLong();
    private final PrintStream out;
    private final Thread writer = new Thread(this::run, "rls-request-log");
    private volatile boolean closed;

    RequestLog(PrintStream out) {
        this.out = out;
        writer.setDaemon(true);
        writer.start();
    }

    /** A caller's text, short enough that a full queue stays small. */
    static String cut(String text) {
        return text.length() > MAX_TEXT_CHARS ? text.substring(0, MAX_TEXT_CHARS) : text;
    }

    void add(Line line) {
        if (!waiting.offer(line)) {
            dropped.incrementAndGet();
        }
    }

    /** It looks for lines rather than wait for them, so that no call pays for waking it. */
    private void run() {
        List<Line> lines = new ArrayList<>(LINES_A_WRITE);
        long nextWarning = System.nanoTime();
        while (!closed || !waiting.isEmpty()) {
            if (waiting.drainTo(lines, LINES_A_WRITE) > 0) {
                write(lines);
            }
            if (dropped.get() > 0 && System.nanoTime() - nextWarning >= 0) {
                log.warn("{} request log lines were dropped, as standard output is too slow", dropped.getAndSet(0));
                nextWarning = System.nanoTime() + WARNING_INTERVAL_NANOS;
            }
            if (lines.size() < LINES_A_WRITE) {
                LockSupport.parkNanos(PAUSE_NANOS);
            }
            lines.clear();
        }
    }

    /** In one write, so that other log lines fall between these and never inside one. */
    private void write(List<Line> lines) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(lines.size() * 320);
        try (JsonGenerator json = LogJson.WRITER.createGenerator(bytes)) {
            for (Line line : lines) {
                LogJson.WRITER.writeValue(json, line);
                json.writeRaw('\n');
            }
        } catch (IOException e) {
            log.error("{} request log lines could not be written", lines.size(), e);
            return;
        }
        out.write(bytes.toByteArray(), 0, bytes.size());
        out.flush();
    }

    /** Gives the lines that still wait a moment to get out. */
    @Override
    public void close() {
        closed = true;
        try {
            writer.join(2000);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
