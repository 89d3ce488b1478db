/** The seam between the tag types and the reader families. Not API. */
@NullMarked
package org.ccid4j.tag.internal;

import org.jspecify.annotations.NullMarked;
