/** What the layers above may know of a reader beyond its public methods. Not API. */
@NullMarked
package org.ccid4j.reader.internal;

import org.jspecify.annotations.NullMarked;
