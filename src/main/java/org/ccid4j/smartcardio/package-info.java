/** The javax.smartcardio provider: programs that were written for PC/SC run on it unchanged. */
@NullMarked
package org.ccid4j.smartcardio;

import org.jspecify.annotations.NullMarked;
