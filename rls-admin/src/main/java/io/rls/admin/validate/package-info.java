/** The {@code validate} command. It judges rules files with the gateway's own validator, and needs no Redis. */
@NullMarked
package io.rls.admin.validate;

import org.jspecify.annotations.NullMarked;
