package org.ccid4j.sim;

import java.util.ArrayList;
import java.util.List;
import org.ccid4j.internal.Text;
import org.ccid4j.sim.internal.Apdu;

/** Builds the readers. */
final class Catalogue {
    static final int ACR1552U_M1 = 0x2303;

    private static final int ACS = 0x072F;
    private static final int ACR122U = 0x2200;
    private static final int ACR122U_V1 = 0x90CC;
    private static final int ACR1222L = 0x2206;
    private static final int ACM1552U_ZW = 0x2307;
    private static final int ACR1552U_M2 = 0x2308;
    private static final int ACR1552U_MW = 0x2401;

    // The ACR122U's endpoints. Those of the other models are a guess.
    private static final int OUT = 0x02;
    private static final int IN = 0x82;
    private static final int INTERRUPT = 0x81;

    private static final String ACR122U_PICC = "3621 0001 00 07 02000000 A00F0000 A00F0000 00 002A0000 90D00300 00"
            + " 00010000 00000000 00000000 40000200 0F010000 0000 0000 00 01";

    private static final String ACR122U_V1_SAM = "3621 0001 00 07 03000000 A00F0000 A00F0000 00 002A0000 90D00300 00"
            + " F7000000 00000000 00000000 30000100 0F010000 0000 0000 00 01";

    /** One slot and messages of 271 bytes; dwFeatures goes between the two. */
    private static final String GENERIC_HEAD =
            "3621 1001 00 07 03000000 A00F0000 A00F0000 00 002A0000 90D00300 00" + " FE000000 00000000 00000000 ";

    private static final String GENERIC_TAIL = " 0F010000 0000 0000 00 01";

    /** A guess: four slots at short APDU level, with room in a message for a whole storage area. */
    private static final String ACR1222L_SLOTS = "3621 0001 03 07 03000000 A00F0000 A00F0000 00 002A0000 90D00300 00"
            + " FE000000 00000000 00000000 BA040200 20010000 0000 0000 00 01";

    private static final String ACR1552U_PICC = "3621 1001 00 07 03000000 88130000 F8340000 00 D29D0100 8CEE0C00 00"
            + " FA010000 00000000 00000000 BA040400 04020000 FFFF 0000 00 01";
    private static final String ACR1552U_SAM = "3621 1001 00 01 03000000 88130000 88130000 00 81340000 68890900 00"
            + " FA010000 00000000 00000000 BA040400 04020000 FFFF 0000 00 01";

    private Catalogue() {}

    static Blueprint acr122u(String version) {
        int release = releaseOfAcr122u(version);
        if (release < 0x0200) {
            return acr122uV1(new Acr122uV1Firmware(version, release));
        }
        ClassDescriptor descriptor = ClassDescriptor.hex(ACR122U_PICC);
        AcsFirmware firmware = new Acr122uFirmware(version, release);
        List<Blueprint.CcidFunction> functions = List.of(first("", descriptor, List.of(picc(descriptor, firmware))));
        return new Blueprint(
                ACS, ACR122U, release, Blueprint.USB_1_1, "ACS", "ACR122U PICC Interface", functions, firmware);
    }

    static Blueprint acr1222l(String version) {
        ClassDescriptor descriptor = ClassDescriptor.hex(ACR1222L_SLOTS);
        AcsFirmware firmware = new Acr1222lFirmware(version);
        ContactSlot sam = new ContactSlot(descriptor);
        sam.insert(SimulatedContactCard.acos3());
        List<CardSlot> slots =
                List.of(picc(descriptor, firmware), sam, new ContactSlot(descriptor), new ContactSlot(descriptor));
        List<Blueprint.CcidFunction> functions = List.of(first("", descriptor, slots));
        return new Blueprint(
                ACS, ACR1222L, 0x0100, Blueprint.USB_2_0, "ACS", "ACR1222 3S PICC Reader", functions, firmware);
    }

    static Blueprint acr1552u(int productId, String version) {
        int sams =
                switch (productId) {
                    case ACR1552U_M2 -> 0;
                    case ACR1552U_M1, ACM1552U_ZW -> 1;
                    case ACR1552U_MW -> 2;
                    default ->
                        throw new IllegalArgumentException(
                                "an ACR1552U has the product ID 2303, 2307, 2308 or 2401, not "
                                        + Text.hex(productId, 4));
                };
        ClassDescriptor descriptor = ClassDescriptor.hex(ACR1552U_PICC);
        AcsFirmware firmware = new Acr1552uFirmware(version);
        List<Blueprint.CcidFunction> functions = new ArrayList<>();
        functions.add(first("ACR1552 1S CL Reader PICC", descriptor, List.of(picc(descriptor, firmware))));
        for (int i = 1; i <= sams; i++) {
            ContactSlot sam = new ContactSlot(ClassDescriptor.hex(ACR1552U_SAM));
            if (i == 1) {
                sam.insert(SimulatedContactCard.acos6());
            }
            functions.add(new Blueprint.CcidFunction(
                    "ACR1552 1S CL Reader SAM",
                    sam.descriptor(),
                    OUT + i,
                    IN + i,
                    Blueprint.NO_ENDPOINT,
                    List.of(sam)));
        }
        int release = productId == ACR1552U_M2 ? 0x0200 : 0x0100;
        return new Blueprint(ACS, productId, release, Blueprint.USB_2_0, "ACS", "ACR1552", functions, firmware);
    }

    static Blueprint generic(int vendorId, int productId, ClassDescriptor descriptor) {
        if ((vendorId | productId) >>> 16 != 0) {
            throw new IllegalArgumentException("a USB ID is two numbers from 0 to FFFF, not " + Text.hex(vendorId, 4)
                    + ":" + Text.hex(productId, 4));
        }
        List<CardSlot> slots = new ArrayList<>();
        for (int i = 0; i < descriptor.slotCount(); i++) {
            slots.add(new ContactSlot(descriptor));
        }
        List<Blueprint.CcidFunction> functions = List.of(first("", descriptor, slots));
        return new Blueprint(
                vendorId,
                productId,
                0x0100,
                Blueprint.USB_2_0,
                "ccid4j",
                "Simulated Contact Reader",
                functions,
                Firmware.PLAIN);
    }

    // These three borrow the USB IDs of real readers of their level, since libccid drives only IDs that it knows.

    static Blueprint tpduLevel() {
        return generic(0x0BDA, 0x0165, ClassDescriptor.hex(GENERIC_HEAD + "30000100" + GENERIC_TAIL));
    }

    static Blueprint shortApduLevel() {
        return generic(0x076B, 0x3021, ClassDescriptor.hex(GENERIC_HEAD + "BA040200" + GENERIC_TAIL));
    }

    static Blueprint extendedApduLevel() {
        return generic(0x04E6, 0x5810, ClassDescriptor.hex(GENERIC_HEAD + "BA040400" + GENERIC_TAIL));
    }

    private static Blueprint acr122uV1(Firmware firmware) {
        ClassDescriptor descriptor = ClassDescriptor.hex(ACR122U_V1_SAM);
        CardSlot sam =
                new ContactSlot(descriptor, SimulatedContactCard.of(Acr122uFirmware.DUMMY_ATR, apdu -> Apdu.FAILED));
        List<Blueprint.CcidFunction> functions = List.of(first("", descriptor, List.of(sam)));
        return new Blueprint(ACS, ACR122U_V1, 0x0100, Blueprint.USB_1_1, "", "CCID USB Reader", functions, firmware);
    }

    private static Blueprint.CcidFunction first(String name, ClassDescriptor descriptor, List<CardSlot> slots) {
        return new Blueprint.CcidFunction(name, descriptor, OUT, IN, INTERRUPT, slots);
    }

    private static CardSlot picc(ClassDescriptor descriptor, AcsFirmware firmware) {
        return new PiccSlot(descriptor, firmware.contactless, firmware);
    }

    /** ACR122U207 has the bcdDevice 0207. */
    private static int releaseOfAcr122u(String version) {
        String digits = version.startsWith("ACR122U") ? version.substring("ACR122U".length()) : "";
        boolean named = digits.length() == 3;
        for (int i = 0; i < digits.length(); i++) {
            named &= digits.charAt(i) >= '0' && digits.charAt(i) <= '9';
        }
        if (!named) {
            throw new IllegalArgumentException("an ACR122U's firmware is named like ACR122U207, not " + version);
        }
        return Integer.parseInt(digits, 16);
    }
}
