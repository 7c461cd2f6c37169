/**
 * An ordinary gateway that uses the starter. All but its main class is there to start what a first try needs beside it:
 * Redis, an upstream and the admin service.
 */
@NullMarked
package io.rls.demo;

import org.jspecify.annotations.NullMarked;
