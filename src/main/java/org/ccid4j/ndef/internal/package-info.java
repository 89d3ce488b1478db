/** The wrappers around an NDEF message that tags and card emulation share. Not API. */
@NullMarked
package org.ccid4j.ndef.internal;

import org.jspecify.annotations.NullMarked;
