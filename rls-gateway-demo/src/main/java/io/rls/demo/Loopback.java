package io.rls.demo;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;

/** Ports on this machine's loopback address, the only one that the demo's servers listen on. */
final class Loopback {

    static final String HOST = "127.0.0.1";

    private Loopback() {}

    static String url(int port) {
        return "http://" + HOST + ":" + port;
    }

    static int freePort() {
        try {
            return bind(0);
        } catch (IOException e) {
            throw new UncheckedIOException("No port is free on " + HOST, e);
        }
    }

    static int portOrFree(int preferred) {
        try {
            return bind(preferred);
        } catch (IOException taken) {
            return freePort();
        }
    }

    static boolean isOpen(int port) {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            return socket.isConnected();
        } catch (IOException closed) {
            return false;
        }
    }

    private static int bind(int port) throws IOException {
        try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }
}
