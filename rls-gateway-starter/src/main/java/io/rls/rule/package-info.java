/** What a rule is, and how one is matched to a request. It knows nothing of Spring's web layer or of Redis. */
@NullMarked
package io.rls.rule;

import org.jspecify.annotations.NullMarked;
