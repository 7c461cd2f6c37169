package io.rls.source;

import com.alibaba.nacos.api.NacosFactory;
import com.alibaba.nacos.api.config.ConfigService;
import com.alibaba.nacos.api.config.listener.AbstractListener;
import com.alibaba.nacos.api.config.listener.Listener;
import com.alibaba.nacos.api.exception.NacosException;
import io.rls.Internal;
import java.time.Duration;
import java.util.Properties;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The rules in a Nacos document. A push and a poll both lead to a fetch on one thread, so an old text never overtakes a
 * new one. This is the only class that needs the Nacos client on the class path.
 */
@Internal
public final class NacosSource implements AutoCloseable {

    private static final Logger log = LoggerFactory.getLogger(NacosSource.class);

    private static final String NAME = "nacos";
    private static final Duration FIRST_CONNECTION = Duration.ofSeconds(3);
    private static final long LONGEST_BACK_OFF_MS = 15_000;

    private final NacosDocument document;
    private final DocumentFeed feed;
    private final SourceThread thread = new SourceThread(NAME);
    private final Listener onPush = new AbstractListener() {
        @Override
        public void receiveConfigInfo(@Nullable String text) {
            thread.offer(NacosSource.this::fetch);
        }
    };
    private @Nullable ConfigService client;
    private volatile int failuresInARow;

    private NacosSource(RuleRegistry registry, NacosDocument document) {
        this.document = document;
        feed = new DocumentFeed(registry.register(NAME, SourceRank.NACOS), document.toString());
    }

    /** @throws SourceStartException when the first load fails and the document is required */
    public static NacosSource follow(RuleRegistry registry, NacosDocument document) {
        NacosSource source = new NacosSource(registry, document);
        source.thread.offer(source::fetch);
        source.thread.awaitOffered();
        try {
            if (document.required()) {
                source.feed.requireHealthy("Make the document available and correct, or set"
                        + " rls.nacos.fail-policy=fail-open to start without its rules.");
            }
        } catch (SourceStartException e) {
            source.close();
            throw e;
        }
        source.thread.repeat(source::fetch, () -> pauseMs(document.pollIntervalMs(), source.failuresInARow));
        return source;
    }

    /** Doubles with each further failure to reach Nacos. */
    static long pauseMs(long pollIntervalMs, int failuresInARow) {
        double doubled = pollIntervalMs * Math.pow(2, Math.max(0, failuresInARow - 1));
        return Math.max(pollIntervalMs, (long) Math.min(doubled, LONGEST_BACK_OFF_MS));
    }

    private void fetch() {
        String text;
        try {
            // Unlike getConfig, this never answers from the client's disk snapshot, which would hide an outage.
            // Signing the same listener again adds nothing.
            text = client().getConfigAndSignListener(document.dataId(), document.group(), document.timeoutMs(), onPush);
        } catch (NacosException | RuntimeException e) {
            log.debug("{} could not be fetched", document, e);
            if (!thread.isClosed()) {
                failuresInARow = Math.min(failuresInARow + 1, Long.SIZE);
                feed.fail(cause(e));
            }
            return;
        }
        failuresInARow = 0;
        if (text == null) {
            feed.fail("does not exist; publish it, with 'rules: []' for no rules");
        } else {
            feed.accept(text);
        }
    }

    /** In our own words, which stay the same through an outage, so that it is logged once. */
    private String cause(Exception e) {
        if (e instanceof NacosException refused && refused.getErrCode() == NacosException.NO_RIGHT) {
            return "Nacos refused access; check rls.nacos.username, rls.nacos.password and that user's permissions";
        }
        if (e instanceof NacosException refused && refused.getErrCode() == NacosException.INVALID_PARAM) {
            return "Nacos refused the request; check rls.nacos.namespace, group and data-id: " + refused.getErrMsg();
        }
        String address = document.client().getOrDefault("serverAddr", "its endpoint");
        return "Nacos at " + address.replaceAll("[^/,]*@", "") + " is down or gave no answer in " + document.timeoutMs()
                + " ms (its gRPC port, 1000 higher, must be reachable too)";
    }

    private ConfigService client() throws NacosException {
        ConfigService created;
        synchronized (this) {
            if (client != null) {
                return client;
            }
            if (thread.isClosed()) {
                throw new IllegalStateException("The source is closed");
            }
            Properties settings = new Properties();
            settings.putAll(document.client());
            // Client 3.0 keeps two workers busy for good. With two cores it has no more, and never logs in again.
            settings.setProperty("clientWorkerThreadCount", "4");
            created = NacosFactory.createConfigService(settings);
            client = created;
        }
        awaitConnection(created);
        return created;
    }

    /** The first connection is slow on a busy machine, and the time-out of a fetch is not meant for it. */
    private void awaitConnection(ConfigService created) {
        boolean up = isUp(created);
        long started = System.nanoTime();
        while (!up && !thread.isClosed() && System.nanoTime() - started < FIRST_CONNECTION.toNanos()) {
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(50));
            up = isUp(created);
        }
    }

    private static boolean isUp(ConfigService client) {
        return "UP".equals(client.getServerStatus());
    }

    @Override
    public void close() {
        thread.close();
        synchronized (this) {
            try {
                if (client != null) {
                    client.shutDown();
                }
            } catch (NacosException e) {
                log.warn("The Nacos client did not shut down cleanly", e);
            }
        }
    }
}
