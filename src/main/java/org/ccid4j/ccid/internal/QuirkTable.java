package org.ccid4j.ccid.internal;

import static org.ccid4j.ccid.SlotKind.ICC;
import static org.ccid4j.ccid.SlotKind.PICC;
import static org.ccid4j.ccid.SlotKind.SAM;

import org.ccid4j.usb.UsbDeviceInfo;

/** What is known of devices beyond their descriptors. Each row names its source. */
final class QuirkTable {
    private static final int ACS = 0x072F;

    private QuirkTable() {}

    /** What every row that fits the device says, taken together. */
    static Profile lookUp(UsbDeviceInfo device) {
        Profile.Builder table = new Profile.Builder(device);
        acr122u(table);
        otherAcsReaders(table);
        return table.build();
    }

    private static void acr122u(Profile.Builder table) {
        table.row(ACS, 0x2200)
                .model("ACR122U", PICC)
                // Frames logged in nfcpy's issue 105, and libnfc's acr122_usb.c.
                .has(Quirk.DUMMY_ATR, Quirk.MUTE_IS_EMPTY_SUCCESS)
                // acsccid's ccid_usb.c.
                .has(Quirk.SEQUENCE_LAGS_WHEN_LONG)
                // Linux's pn533/usb.c.
                .has(Quirk.CANNOT_ABORT)
                // libccid's ccid.c.
                .has(Quirk.SLOW_START)
                // libnfc's acr122_usb.c and nfcpy's acr122.py.
                .has(Quirk.POLLING_LEFT_OFF);
        // acsccid's ccid.c and ifdhandler.c.
        table.row(ACS, 0x2200).releases(0x0200, 0x0206).has(Quirk.POWER_OFF_STARTS_POLLING);
        table.row(ACS, 0x2200).releases(0x0200, 0x0204).has(Quirk.TRUST_NOTIFICATIONS);
    }

    /** All from acsccid's README, ccid.c and ccid_usb.c. */
    private static void otherAcsReaders(Profile.Builder table) {
        // That it shares two of the ACR122U's quirks is a guess, and harmless if wrong.
        table.row(ACS, 0x2206).model("ACR1222L", PICC, SAM, SAM, SAM).has(Quirk.DUMMY_ATR, Quirk.MUTE_IS_EMPTY_SUCCESS);
        table.row(ACS, 0x2214).model("ACR1222U", PICC, SAM).slotsPerInterface(2);
        table.row(ACS, 0x2207).model("ACR1222U", ICC, PICC).slotsPerInterface(2);
        table.row(ACS, 0x1280).model("ACR1222U", ICC, PICC, SAM).slotsPerInterface(3);
        table.row(ACS, 0x222B).model("ACR1222U", PICC, SAM);
        table.row(ACS, 0x223B, 0x2259, 0x226B, 0x223E, 0x225B, 0x2244).model("ACR1252U", PICC, SAM);
        table.row(ACS, 0x2303, 0x2307, 0x2308, 0x2401).model("ACR1552U", PICC, SAM, SAM);
        table.row(ACS, 0x223D, 0x225C, 0x226A, 0x2302, 0x2306, 0x2400).has(Quirk.BOOTLOADER);
        table.row(ACS, 0x2300, 0x2309, 0x220C, 0x2219, 0xB500, 0xB504, 0xB505).has(Quirk.BOOTLOADER);
    }
}
