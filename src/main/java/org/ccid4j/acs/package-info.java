/** Contactless readers: tags on any of them, and the commands of ACS's ACR122U, ACR1222L and ACR1552U. */
@NullMarked
package org.ccid4j.acs;

import org.jspecify.annotations.NullMarked;
