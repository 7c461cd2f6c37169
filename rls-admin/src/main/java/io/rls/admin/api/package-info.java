/** The admin API under /v1, in the wire format of Pixiu-RLS. Controllers translate, and the starter decides. */
@NullMarked
package io.rls.admin.api;

import org.jspecify.annotations.NullMarked;
