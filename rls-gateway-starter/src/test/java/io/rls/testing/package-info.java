/** Real servers on loopback for the tests of every module. Each is closed by its test, or else ends with the JVM. */
@NullMarked
package io.rls.testing;

import org.jspecify.annotations.NullMarked;
