/**
 * The headers that the console is served with. The console itself is static files that call the public admin API.
 */
@NullMarked
package io.rls.admin.console;

import org.jspecify.annotations.NullMarked;
