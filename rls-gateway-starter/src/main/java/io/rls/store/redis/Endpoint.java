package io.rls.store.redis;

/** Where one Redis server listens. */
record Endpoint(String host, int port) {

    /** Redis leaves the host out when it means the one that was asked. */
    Endpoint sibling(String otherHost, int otherPort) {
        return new Endpoint(otherHost.isEmpty() || otherHost.equals("?") ? host : otherHost, otherPort);
    }

    @Override
    public String toString() {
        return host + ":" + port;
    }
}
