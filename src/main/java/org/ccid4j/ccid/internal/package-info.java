/** The CCID driver: framing, sequence numbers, chaining, recovery, slot changes and the quirk table. Not API. */
@NullMarked
package org.ccid4j.ccid.internal;

import org.jspecify.annotations.NullMarked;
