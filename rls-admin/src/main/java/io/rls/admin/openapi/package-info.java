/** The OpenAPI description. Springdoc derives it from the controllers; this package adds what it cannot see. */
@NullMarked
package io.rls.admin.openapi;

import org.jspecify.annotations.NullMarked;
