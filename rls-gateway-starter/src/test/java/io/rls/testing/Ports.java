package io.rls.testing;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;

/** Hands out ports below the ephemeral range, so that no outgoing connection takes one while its server is down. */
public final class Ports {
    public static final String HOST = "127.0.0.1";

    private static final int FIRST = 12_000;
    /** Leaves room for a Cluster's bus port, 10,000 higher, below 32,768. */
    private static final int END = 22_000;

    private static final Set<Integer> given = new HashSet<>();

    private Ports() {}

    /** A port that is free, as are the ports at the given offsets from it. None is handed out twice. */
    public static synchronized int free(int... offsets) {
        for (int attempt = 0; attempt < 10_000; attempt++) {
            int port = ThreadLocalRandom.current().nextInt(FIRST, END);
            List<Integer> wanted = new ArrayList<>(List.of(port));
            for (int offset : offsets) {
                wanted.add(port + offset);
            }
            if (Collections.disjoint(given, wanted) && wanted.stream().allMatch(Ports::canBind)) {
                given.addAll(wanted);
                return port;
            }
        }
        throw new IllegalStateException("No free port from " + FIRST + " to " + END);
    }

    /** Whether something on loopback accepts connections at this port. */
    public static boolean isOpen(int port) {
        try (Socket socket = new Socket()) {
            socket.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), port), 1000);
            return true;
        } catch (IOException e) {
            return false;
        }
    }

    private static boolean canBind(int port) {
        try (Socket socket = new Socket()) {
            socket.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
            return true;
        } catch (IOException e) {
            return false;
        }
    }
}
