package io.rls.testing;

/** A started server: a child process or a container. */
interface Running {
    boolean isAlive();

    void freeze();

    void thaw();

    void kill();

    String log();
}
