package io.rls.admin.api;

/** A success of the admin API. */
record Envelope<T>(int code, T data, String message) {

    static <T> Envelope<T> of(T data) {
        return new Envelope<>(200, data, "success");
    }
}
