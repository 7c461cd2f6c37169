package io.rls.admin.redlimit;

/** A success of RedLimit's API. */
record Result<T>(T result) {}
