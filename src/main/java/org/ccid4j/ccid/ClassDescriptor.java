package org.ccid4j.ccid;

import java.util.Collections;
import java.util.EnumSet;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.iso7816.Protocol;
import org.jspecify.annotations.Nullable;

/** What a CCID interface says of itself (CCID 1.1, section 5.1). Many say senseless things, which are kept as said. */
public final class ClassDescriptor {
    /** Its length in bytes. */
    public static final int SIZE = 54;

    private static final int BCD_CCID = 2;
    private static final int MAX_SLOT_INDEX = 4;
    private static final int VOLTAGE_SUPPORT = 5;
    private static final int PROTOCOLS = 6;
    private static final int DEFAULT_CLOCK = 10;
    private static final int MAXIMUM_CLOCK = 14;
    private static final int DATA_RATE = 19;
    private static final int MAX_DATA_RATE = 23;
    private static final int NUM_DATA_RATES = 27;
    private static final int MAX_IFSD = 28;
    private static final int FEATURES = 40;
    private static final int MAX_MESSAGE_LENGTH = 44;
    private static final int MAX_BUSY_SLOTS = 53;

    private static final int TPDU_LEVEL = 0x1_0000;
    private static final int SHORT_APDU_LEVEL = 0x2_0000;
    private static final int EXTENDED_APDU_LEVEL = 0x4_0000;

    private final Bytes bytes;

    private ClassDescriptor(Bytes bytes) {
        this.bytes = bytes;
    }

    /** Reads the 54 bytes. The type byte is not checked, since old readers put FF there. */
    public static ClassDescriptor parse(Bytes bytes) throws MalformedDataException {
        if (bytes.length() != SIZE || bytes.get(0) != SIZE) {
            throw new MalformedDataException("A CCID class descriptor has 54 bytes and says so in its first", bytes);
        }
        return new ClassDescriptor(bytes);
    }

    public Bytes bytes() {
        return bytes;
    }

    /** The CCID release in BCD: 0x0110 is 1.10. */
    public int release() {
        return bytes.get(BCD_CCID) | bytes.get(BCD_CCID + 1) << 8;
    }

    public int slotCount() {
        return bytes.get(MAX_SLOT_INDEX) + 1;
    }

    /** The voltages that the reader supplies, highest first. */
    public Set<Voltage> voltages() {
        Set<Voltage> voltages = EnumSet.range(Voltage.V5, Voltage.V1_8);
        voltages.removeIf(voltage -> (bytes.get(VOLTAGE_SUPPORT) & (1 << (voltage.code - 1))) == 0);
        return Collections.unmodifiableSet(voltages);
    }

    public Set<Protocol> protocols() {
        Set<Protocol> protocols = EnumSet.allOf(Protocol.class);
        protocols.removeIf(protocol -> (bytes.get(PROTOCOLS) & (1 << protocol.number())) == 0);
        return Collections.unmodifiableSet(protocols);
    }

    public long defaultClockKilohertz() {
        return LittleEndian.dword(bytes, DEFAULT_CLOCK);
    }

    public long maxClockKilohertz() {
        return LittleEndian.dword(bytes, MAXIMUM_CLOCK);
    }

    /** In bit/s. */
    public long defaultDataRate() {
        return LittleEndian.dword(bytes, DATA_RATE);
    }

    /** In bit/s. */
    public long maxDataRate() {
        return LittleEndian.dword(bytes, MAX_DATA_RATE);
    }

    /** How many rates GET_DATA_RATES lists; 0 if every rate up to the maximum will do. */
    public int dataRateCount() {
        return bytes.get(NUM_DATA_RATES);
    }

    /** The longest T=1 information field that the reader receives. */
    public long maxIfsd() {
        return LittleEndian.dword(bytes, MAX_IFSD);
    }

    public Set<Feature> features() {
        Set<Feature> features = EnumSet.allOf(Feature.class);
        features.removeIf(feature -> !has(feature));
        return Collections.unmodifiableSet(features);
    }

    public boolean has(Feature feature) {
        return (LittleEndian.dword(bytes, FEATURES) & feature.mask) != 0;
    }

    /** The highest level that dwFeatures claims. */
    public ExchangeLevel level() {
        long features = LittleEndian.dword(bytes, FEATURES);
        if ((features & EXTENDED_APDU_LEVEL) != 0) {
            return ExchangeLevel.EXTENDED_APDU;
        }
        if ((features & SHORT_APDU_LEVEL) != 0) {
            return ExchangeLevel.SHORT_APDU;
        }
        return (features & TPDU_LEVEL) != 0 ? ExchangeLevel.TPDU : ExchangeLevel.CHARACTER;
    }

    /** The longest message in either direction, with its ten-byte header. */
    public long maxMessageLength() {
        return LittleEndian.dword(bytes, MAX_MESSAGE_LENGTH);
    }

    public int maxBusySlots() {
        return bytes.get(MAX_BUSY_SLOTS);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ClassDescriptor that && bytes.equals(that.bytes);
    }

    @Override
    public int hashCode() {
        return bytes.hashCode();
    }

    @Override
    public String toString() {
        return bytes.toString();
    }
}
