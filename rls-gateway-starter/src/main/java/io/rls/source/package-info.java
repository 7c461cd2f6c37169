/** Where rules come from, and which of them are in force. A source's update becomes a new snapshot off the request path. */
@NullMarked
package io.rls.source;

import org.jspecify.annotations.NullMarked;
