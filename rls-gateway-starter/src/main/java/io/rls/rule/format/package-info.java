/**
 * Rules as text: the one validator, the documents it reads and the forms it writes. Every source and the admin API go
 * through it, so a rule means the same wherever it is written.
 */
@NullMarked
package io.rls.rule.format;

import org.jspecify.annotations.NullMarked;
