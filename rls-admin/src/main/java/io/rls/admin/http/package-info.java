/** What both APIs share: reading JSON bodies, writing replies and errors, and the audit log. It knows no rule. */
@NullMarked
package io.rls.admin.http;

import org.jspecify.annotations.NullMarked;
