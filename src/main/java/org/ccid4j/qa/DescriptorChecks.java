package org.ccid4j.qa;

import static org.ccid4j.qa.Finding.quirkIf;
import static org.ccid4j.qa.Finding.require;
import static org.ccid4j.qa.Finding.skipIf;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.ccid4j.ccid.ClassDescriptor;
import org.ccid4j.ccid.ExchangeLevel;
import org.ccid4j.ccid.Feature;
import org.ccid4j.internal.Text;
import org.ccid4j.iso7816.Protocol;
import org.ccid4j.usb.UsbDeviceInfo;
import org.ccid4j.usb.UsbEndpoint;
import org.ccid4j.usb.UsbInterface;

/** The interface, its endpoints and its class descriptor (CCID 1.1, sections 4.3, 5.1 and 5.2). */
final class DescriptorChecks {
    private static final int SMART_CARD_CLASS = 0x0B;
    private static final int LAST_ICCD_PROTOCOL = 2;
    private static final int DESCRIPTOR_TYPE = 0x21;
    private static final Set<Integer> BULK_PACKET_SIZES = Set.of(8, 16, 32, 64, 512, 1024);
    private static final int CONFIGURATION_ATTRIBUTES = UsbDeviceInfo.DEVICE_DESCRIPTOR_SIZE + 7;
    private static final int REMOTE_WAKEUP = 0x20;
    private static final int SHORTEST_EXTENDED_MESSAGE = 271;
    private static final int LONGEST_EXTENDED_MESSAGE = 65_554;

    // Offsets in the class descriptor.
    private static final int VOLTAGES = 5;
    private static final int PROTOCOLS = 6;
    private static final int SYNCHRONOUS_PROTOCOLS = 32;
    static final int MECHANICAL = 36;
    private static final int FEATURES = 40;
    private static final int PIN_SUPPORT = 52;

    private static final long LEVELS = 0x7_0000;
    private static final long DEFINED_FEATURES = 0x17_0FFE;

    private DescriptorChecks() {}

    static List<Check> all() {
        return Stream.concat(ofInterface().stream(), Stream.concat(ofFields().stream(), ofFeatures().stream()))
                .toList();
    }

    private static List<Check> ofInterface() {
        return List.of(
                check("class", "The interface has class 0B, and protocol 0 or one of ICCD's.", probe -> {
                    UsbInterface usb = probe.slot().usbInterface();
                    require(
                            usb.interfaceClass() == SMART_CARD_CLASS && usb.protocol() <= LAST_ICCD_PROTOCOL,
                            "class " + Text.hex(usb.interfaceClass(), 2) + ", protocol " + usb.protocol());
                }),
                check("endpoints", "There is one bulk endpoint each way, and at most one interrupt IN.", probe -> {
                    skipIf(probe.slot().usbInterface().protocol() != 0, "ICCD talks over the control pipe");
                    List<String> kinds = endpoints(probe)
                            .map(each -> each.type() + (each.isIn() ? " IN" : " OUT"))
                            .sorted()
                            .toList();
                    require(
                            kinds.equals(List.of("BULK IN", "BULK OUT"))
                                    || kinds.equals(List.of("BULK IN", "BULK OUT", "INTERRUPT IN")),
                            "the endpoints are " + kinds);
                }),
                check("packet-size", "Bulk packets have a size that USB allows.", probe -> {
                    List<Integer> sizes = endpoints(probe)
                            .filter(each -> each.type() == UsbEndpoint.Type.BULK)
                            .map(UsbEndpoint::packetSize)
                            .toList();
                    skipIf(sizes.isEmpty(), "there is no bulk endpoint");
                    require(BULK_PACKET_SIZES.containsAll(sizes), "wMaxPacketSize is " + sizes);
                }),
                check("type", "The class descriptor has type 21.", probe -> {
                    int type = probe.descriptor().bytes().get(1);
                    require(type == DESCRIPTOR_TYPE, "bDescriptorType is " + Text.hex(type, 2));
                }));
    }

    private static List<Check> ofFields() {
        return List.of(
                check("release", "bcdCCID is a release number in BCD.", probe -> {
                    String digits = Text.hex(probe.descriptor().release(), 4);
                    require(digits.matches("[0-9]{4}") && !digits.equals("0000"), "bcdCCID is " + digits);
                }),
                check("voltages", "bVoltageSupport sets no reserved bit.", probe -> {
                    int bits = probe.descriptor().bytes().get(VOLTAGES);
                    require(bits <= 0x07, "bVoltageSupport is " + Text.hex(bits, 2));
                }),
                check("protocols", "Some protocol is offered, and dwProtocols sets no reserved bit.", probe -> {
                    long bits = dword(probe, PROTOCOLS);
                    require(
                            bits <= 0x03 && (bits | dword(probe, SYNCHRONOUS_PROTOCOLS)) != 0,
                            "dwProtocols is " + hex(bits));
                }),
                check("clock", "The default clock is not above the maximum.", probe -> {
                    long usual = probe.descriptor().defaultClockKilohertz();
                    long most = probe.descriptor().maxClockKilohertz();
                    require(usual <= most, "dwDefaultClock is " + usual + " and dwMaximumClock " + most);
                }),
                check("data-rate", "The default data rate is not above the maximum.", probe -> {
                    long usual = probe.descriptor().defaultDataRate();
                    long most = probe.descriptor().maxDataRate();
                    require(usual <= most, "dwDataRate is " + usual + " and dwMaxDataRate " + most);
                }),
                check("ifsd", "A reader that offers T=1 has a dwMaxIFSD above 0.", probe -> {
                    skipIf(!probe.descriptor().protocols().contains(Protocol.T1), "T=1 is not offered");
                    require(probe.descriptor().maxIfsd() > 0, "dwMaxIFSD is 0");
                }),
                check("mechanical", "dwMechanical sets no reserved bit.", probe -> {
                    long bits = dword(probe, MECHANICAL);
                    require(bits <= 0x0F, "dwMechanical is " + hex(bits));
                }),
                check(
                        "message-length",
                        "A message holds 271 to 65554 bytes at extended APDU level, and else at least a packet.",
                        DescriptorChecks::messageLength),
                check("pin-support", "bPINSupport sets no reserved bit.", probe -> {
                    int bits = probe.descriptor().bytes().get(PIN_SUPPORT);
                    require(bits <= 0x03, "bPINSupport is " + Text.hex(bits, 2));
                }),
                check(
                        "busy-slots",
                        "At least one slot can be busy.",
                        probe -> require(probe.descriptor().maxBusySlots() > 0, "bMaxCCIDBusySlots is 0")));
    }

    private static List<Check> ofFeatures() {
        return List.of(
                check(
                        "features",
                        "dwFeatures sets no reserved bit.",
                        probe -> require((dword(probe, FEATURES) & ~DEFINED_FEATURES) == 0, features(probe))),
                check(
                        "level",
                        "dwFeatures names at most one exchange level.",
                        probe -> require(Long.bitCount(dword(probe, FEATURES) & LEVELS) <= 1, features(probe))),
                check("negotiation", "Features 40 and 80 are not both set.", probe -> {
                    ClassDescriptor descriptor = probe.descriptor();
                    require(
                            !descriptor.has(Feature.AUTO_NEGOTIATION) || !descriptor.has(Feature.AUTO_PPS),
                            features(probe));
                }),
                check("apdu-level", "An APDU level comes with feature 02, and 40 or 80.", DescriptorChecks::apduLevel),
                check("wake-up", "A reader that can wake the host says so in its configuration too.", probe -> {
                    skipIf(!probe.descriptor().has(Feature.WAKE_UP), "waking the host is not offered");
                    int attributes = probe.run().reader().usb().descriptors().get(CONFIGURATION_ATTRIBUTES);
                    require((attributes & REMOTE_WAKEUP) != 0, "bmAttributes is " + Text.hex(attributes, 2));
                }));
    }

    private static void messageLength(Probe probe) throws Finding {
        long length = probe.descriptor().maxMessageLength();
        int packet = endpoints(probe)
                .filter(each -> !each.isIn())
                .mapToInt(UsbEndpoint::packetSize)
                .max()
                .orElse(0);
        boolean fits = probe.descriptor().level() == ExchangeLevel.EXTENDED_APDU
                ? length >= SHORTEST_EXTENDED_MESSAGE && length <= LONGEST_EXTENDED_MESSAGE
                // A high-speed packet is longer than any short APDU, and readers with one still say 271.
                : length >= Math.min(Math.max(packet, RawReply.HEADER), SHORTEST_EXTENDED_MESSAGE);
        require(fits, "dwMaxCCIDMessageLength is " + length);
    }

    private static void apduLevel(Probe probe) throws Finding {
        ClassDescriptor descriptor = probe.descriptor();
        skipIf(descriptor.level().compareTo(ExchangeLevel.SHORT_APDU) < 0, "the level is " + descriptor.level());
        require(descriptor.has(Feature.AUTO_NEGOTIATION) || descriptor.has(Feature.AUTO_PPS), features(probe));
        boolean configures = descriptor.has(Feature.AUTO_CONFIGURATION) || probe.isToken();
        quirkIf(!configures && probe.isModel(Probe.ACR122U), "the ACR122U leaves out feature 02");
        require(configures, features(probe));
    }

    private static Check check(String name, String rule, Check.Body body) {
        return new Check(Check.Scope.DESCRIPTOR, "descriptor." + name, rule, probe -> {
            probe.show(Frame.Kind.DESCRIPTOR, probe.descriptor().bytes());
            body.run(probe);
        });
    }

    private static Stream<UsbEndpoint> endpoints(Probe probe) {
        return probe.slot().usbInterface().endpoints().stream();
    }

    private static long dword(Probe probe, int offset) {
        return RawReply.dword(probe.descriptor().bytes(), offset);
    }

    private static String features(Probe probe) {
        return "dwFeatures is " + hex(dword(probe, FEATURES));
    }

    private static String hex(long dword) {
        return Text.hex((int) dword, 8);
    }
}
