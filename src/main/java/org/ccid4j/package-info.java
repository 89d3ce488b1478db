/** What every layer shares: {@link org.ccid4j.Bytes} and the errors. Start at {@code org.ccid4j.reader.Readers}. */
@NullMarked
package org.ccid4j;

import org.jspecify.annotations.NullMarked;
