/** Helpers that several layers share. No package named {@code internal} is API. */
@NullMarked
package org.ccid4j.internal;

import org.jspecify.annotations.NullMarked;
