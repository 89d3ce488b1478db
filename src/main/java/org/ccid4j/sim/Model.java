package org.ccid4j.sim;

/** The readers that have a contactless side. */
enum Model {
    ACR122U,
    ACR1222L,
    ACR1552U
}
