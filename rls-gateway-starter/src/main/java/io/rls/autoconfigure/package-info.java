/** Properties and wiring. No logic lives here. */
@NullMarked
package io.rls.autoconfigure;

import org.jspecify.annotations.NullMarked;
