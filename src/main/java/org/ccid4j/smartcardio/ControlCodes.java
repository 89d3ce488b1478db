package org.ccid4j.smartcardio;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.ccid4j.Bytes;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.ExchangeLevel;
import org.ccid4j.reader.Slot;
import org.ccid4j.reader.internal.Internals;
import org.ccid4j.usb.UsbDeviceInfo;

/** Gives control codes the meaning that they have in libccid and acsccid, in pcsc-lite's form and in that of Windows. */
final class ControlCodes {
    private static final int PCSC_LITE_BASE = 0x42000000;
    private static final int WINDOWS_BASE = 0x310000;
    private static final int WINDOWS_STEP = 4;
    private static final int WINDOWS_FUNCTIONS = 0x1000;

    private static final int LIBCCID_ESCAPE = 1;
    private static final int OLD_ACS_ESCAPE = 2079;
    private static final int LIST_FEATURES = 3400;
    private static final int ESCAPE = 3500;
    private static final int LIST_PROPERTIES = 0x330012;
    private static final Bytes OLD_ACS_PREFIX = Bytes.of(0xE0, 0x00, 0x00);

    // The tags of PC/SC part 10.
    private static final int FEATURE_PROPERTIES = 0x12;
    private static final int FEATURE_ESCAPE = 0x13;
    private static final int PROPERTY_MAX_APDU_DATA = 0x0A;
    private static final int PROPERTY_VENDOR = 0x0B;
    private static final int PROPERTY_PRODUCT = 0x0C;
    private static final int SHORT_APDUS_ONLY = 0;
    private static final int MAX_EXTENDED_DATA = 0x10000;

    private ControlCodes() {}

    static Bytes run(Slot slot, int code, Bytes data) throws ReaderException {
        return switch (function(code)) {
            case LIBCCID_ESCAPE, ESCAPE -> slot.escape(data);
            case OLD_ACS_ESCAPE -> slot.escape(OLD_ACS_PREFIX.concat(data));
            case LIST_FEATURES ->
                feature(FEATURE_PROPERTIES, LIST_PROPERTIES).concat(feature(FEATURE_ESCAPE, LIBCCID_ESCAPE));
            case LIST_PROPERTIES -> properties(slot);
            default ->
                throw new NotSupportedException(String.format(
                        "The control code 0x%08X has no meaning. A command for the reader takes 0x%08X.",
                        code, PCSC_LITE_BASE + ESCAPE));
        };
    }

    /** The argument of SCARD_CTL_CODE, or a number that is none. */
    private static int function(int code) {
        int offset = code - WINDOWS_BASE;
        boolean windows = offset >= 0 && offset < WINDOWS_FUNCTIONS * WINDOWS_STEP && offset % WINDOWS_STEP == 0;
        return windows ? offset / WINDOWS_STEP : code - PCSC_LITE_BASE;
    }

    private static Bytes feature(int tag, int function) {
        return Bytes.of(tag, Integer.BYTES)
                .concat(Bytes.of(ByteBuffer.allocate(Integer.BYTES)
                        .putInt(PCSC_LITE_BASE + function)
                        .array()));
    }

    private static Bytes properties(Slot slot) {
        UsbDeviceInfo usb = slot.reader().info().usb();
        boolean shortOnly = Internals.driverOf(slot).address().ccidInterface().level() == ExchangeLevel.SHORT_APDU;
        return property(PROPERTY_VENDOR, Short.BYTES, usb.vendorId())
                .concat(property(PROPERTY_PRODUCT, Short.BYTES, usb.productId()))
                .concat(property(
                        PROPERTY_MAX_APDU_DATA, Integer.BYTES, shortOnly ? SHORT_APDUS_ONLY : MAX_EXTENDED_DATA));
    }

    private static Bytes property(int tag, int length, int value) {
        byte[] littleEndian = ByteBuffer.allocate(Integer.BYTES)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(value)
                .array();
        return Bytes.of(tag, length).concat(Bytes.copyOfRange(littleEndian, 0, length));
    }
}
