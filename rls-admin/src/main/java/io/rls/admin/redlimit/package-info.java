/** The API, configuration file and request log of RedLimit. Its scopes are rules of the one engine. */
@NullMarked
package io.rls.admin.redlimit;

import org.jspecify.annotations.NullMarked;
