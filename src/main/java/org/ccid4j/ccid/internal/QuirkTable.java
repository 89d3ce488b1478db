package org.ccid4j.ccid.internal;

import static org.ccid4j.ccid.SlotKind.ICC;
import static org.ccid4j.ccid.SlotKind.PICC;
import static org.ccid4j.ccid.SlotKind.SAM;

import org.ccid4j.usb.UsbDeviceInfo;

/** What is known of devices beyond their descriptors. Each row names its source. */
final class QuirkTable {
    private static final int ACS = 0x072F;
    private static final int ALCOR = 0x058F;
    private static final int CHERRY = 0x046A;
    private static final int DELL = 0x413C;
    private static final int DUALI = 0x1DB2;
    private static final int ELATEC = 0x09D8;
    private static final int FUJITSU = 0x0BF8;
    private static final int GEMALTO = 0x08E6;
    private static final int KOBIL = 0x0D46;
    private static final int MYSMART = 0x09BE;
    private static final int O2_MICRO = 0x0B97;
    private static final int OBERTHUR = 0x1A74;
    private static final int OMNIKEY = 0x076B;
    private static final int REINER = 0x0C4B;
    private static final int SAFENET = 0x0529;
    private static final int SCHLUMBERGER = 0x0973;
    private static final int SCM = 0x04E6;

    private QuirkTable() {}

    /** What every row that fits the device says, taken together. */
    static Profile lookUp(UsbDeviceInfo device) {
        Profile.Builder table = new Profile.Builder(device);
        acr122u(table);
        otherAcsReaders(table);
        vendorClassInterfaces(table);
        wrongDescriptors(table);
        wrongBehaviour(table);
        return table.build();
    }

    private static void acr122u(Profile.Builder table) {
        table.row(ACS, 0x2200)
                .model("ACR122U", PICC)
                // Frames that nfcpy logged from an ACR122U215, and libnfc's acr122_usb.c.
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
        table.row(ACS, 0x2200).releases(0, 0x0206).has(Quirk.POWER_OFF_STARTS_POLLING);
        table.row(ACS, 0x2200).releases(0x0200, 0x0204).has(Quirk.TRUST_NOTIFICATIONS);
        // Firmware 1.x, in frames that libnfc logged from a Touchatag. Contact readers such as the ACR38U share the ID.
        table.row(ACS, 0x90CC).has(Quirk.OWN_COMMANDS_GO_TO_CARD);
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
        // The quirk is from the ACR1552U's manual, section 5.3.3.6.2.
        table.row(ACS, 0x2303, 0x2307, 0x2308, 0x2401)
                .model("ACR1552U", PICC, SAM, SAM)
                .has(Quirk.SESSION_LEFT_OPEN);
        table.row(ACS, 0x223D, 0x225C, 0x226A, 0x2302, 0x2306, 0x2400).has(Quirk.BOOTLOADER);
        table.row(ACS, 0x2300, 0x2309, 0x220C, 0x2219, 0xB500, 0xB504, 0xB505).has(Quirk.BOOTLOADER);
    }

    /** From the descriptors that libccid's users have sent in. */
    private static void vendorClassInterfaces(Profile.Builder table) {
        table.row(CHERRY, 0x003E).has(Quirk.VENDOR_CLASS);
        table.row(DELL, 0x2100).has(Quirk.VENDOR_CLASS);
        table.row(DUALI, 0x0600, 0x0604).has(Quirk.VENDOR_CLASS);
        table.row(GEMALTO, 0x1359, 0x2202, 0xACE0).has(Quirk.VENDOR_CLASS);
        table.row(MYSMART, 0x0002).has(Quirk.VENDOR_CLASS);
        table.row(OBERTHUR, 0x6354, 0x6356).has(Quirk.VENDOR_CLASS);
        table.row(OMNIKEY, 0x532A, 0x5340).has(Quirk.VENDOR_CLASS);
        table.row(REINER, 0x0300, 0x0500).has(Quirk.VENDOR_CLASS);
        table.row(SCHLUMBERGER, 0x0003).has(Quirk.VENDOR_CLASS);
        table.row(SCM, 0x5111, 0x511A, 0x5120, 0x5121, 0x512B, 0x512C, 0x5291, 0x5292, 0xE003)
                .has(Quirk.VENDOR_CLASS);
    }

    private static void wrongDescriptors(Profile.Builder table) {
        // libccid's commands.c.
        table.row(SCM, 0x5111, 0x511F, 0x5410).has(Quirk.MESSAGE_LENGTH_UNDERSTATED);
        // libccid's ccid.c.
        table.row(OMNIKEY, 0x3031, 0x3A21, 0x6632).has(Quirk.CHAINS_APDUS);
        table.row(CHERRY, 0x00A7).has(Quirk.CHAINS_APDUS);
        table.row(CHERRY, 0x00A1).releases(0x0100, 0x0100).has(Quirk.CHAINS_APDUS);
        table.row(FUJITSU, 0x1024).has(Quirk.CHAINS_APDUS);
        table.row(KOBIL, 0x3010).has(Quirk.CANNOT_CHAIN_APDUS);
        // libccid's ccid.c and ifdhandler.c.
        table.row(ALCOR, 0x9540).maxDataRate(200_000);
        table.row(O2_MICRO, 0x7762, 0x7772).maxDataRate(9600).has(Quirk.NO_PPS);
    }

    private static void wrongBehaviour(Profile.Builder table) {
        // libccid's ccid.c and ccid_usb.c.
        table.row(GEMALTO, 0x3437, 0x3438).releases(0x0200, 0x0200).has(Quirk.STRAY_EMPTY_PACKET);
        table.row(DELL, 0x2101).releases(0x0200, 0x0200).has(Quirk.STRAY_EMPTY_PACKET);
        // libccid's ccid.c.
        table.row(SCM, 0x5790, 0x5791, 0x5724, 0x5293).has(Quirk.SLOW_START);
        table.row(ELATEC, 0x0427, 0x0428).has(Quirk.SLOW_START);
        table.row(SAFENET, 0x0620).releases(0x0012, 0x0013).has(Quirk.NO_IFSD_REQUEST);
        // libccid's ifdhandler.c.
        table.row(ALCOR, 0x9540).has(Quirk.T1_PARAMETERS_FAIL);
        table.row(KOBIL, 0x301D).has(Quirk.POWER_OFF_BEFORE_ON);
        // libccid's commands.c.
        table.row(GEMALTO, 0x4433).has(Quirk.STARTS_IN_EMV_MODE);
        table.row(CHERRY, 0x0005).has(Quirk.STARTS_IN_EMV_MODE);
        // GnuPG's ccid-driver.c.
        table.row(SCM, 0xE001).releases(0, 0x0515).has(Quirk.SHORT_T1_BLOCKS);
        table.row(SCM, 0x5111).releases(0, 0x061F).has(Quirk.SHORT_T1_BLOCKS);
        table.row(SCM, 0x5115).releases(0, 0x0513).has(Quirk.SHORT_T1_BLOCKS);
        table.row(SCM, 0x5117).releases(0, 0x0521).has(Quirk.SHORT_T1_BLOCKS);
        table.row(SCM, 0xE003).releases(0, 0x0503).has(Quirk.SHORT_T1_BLOCKS);
    }
}
