package io.rls.source;

/**
 * Rules from a place of your own, such as a database or another configuration service. Declare it as a bean. Its rules
 * rank above those from Nacos and below those of the admin API; among several, the first in {@code @Order} wins.
 */
public interface RuleSource {

    /** Names this source in logs, metrics and status. No two sources have the same name. */
    String name();

    /**
     * Called once, before the application's port opens. Hand over the first document before returning, and keep the
     * receiver for later ones. An exception stops the application.
     */
    void start(Receiver receiver);

    /** Takes a source's news. Its methods may be called from any thread, and never block. */
    interface Receiver {

        /** Replaces all of the source's rules by a JSON or YAML rules document. A bad one is reported as a failure. */
        void accept(String document);

        /** Reports that the source cannot be read. Its last good rules stay in force. The cause is logged and shown. */
        void fail(String cause);
    }
}
