/** The front door: find readers, open one, wait for a card and talk to it. Start at {@link org.ccid4j.reader.Readers}. */
@NullMarked
package org.ccid4j.reader;

import org.jspecify.annotations.NullMarked;
