package org.ccid4j.ccid;

/**
 * The data of SetDataRateAndClockFrequency and of its reply.
 *
 * @param clockKilohertz the card's clock
 * @param dataRate in bit/s
 */
public record DataRateAndClock(long clockKilohertz, long dataRate) {}
