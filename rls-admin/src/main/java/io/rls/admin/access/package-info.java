/** Who may call the service. Tokens decide where one is set; otherwise only this machine gets in. */
@NullMarked
package io.rls.admin.access;

import org.jspecify.annotations.NullMarked;
