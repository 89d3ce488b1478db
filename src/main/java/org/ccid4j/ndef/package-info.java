/** NDEF messages and records (NFC Data Exchange Format 1.0). Values are immutable, and nothing here does I/O. */
@NullMarked
package org.ccid4j.ndef;

import org.jspecify.annotations.NullMarked;
