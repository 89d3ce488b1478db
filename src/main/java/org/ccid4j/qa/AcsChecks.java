package org.ccid4j.qa;

import static org.ccid4j.qa.Finding.quirkIf;
import static org.ccid4j.qa.Finding.require;
import static org.ccid4j.qa.Finding.skipIf;
import static org.ccid4j.qa.Probe.ACR1222L;
import static org.ccid4j.qa.Probe.ACR122U;
import static org.ccid4j.qa.Probe.ACR1552U;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.internal.Text;
import org.ccid4j.usb.UsbEndpoint;

/**
 * The commands that only read, from the manuals of the ACR122U (2.04), ACR1222L (1.03) and ACR1552U (1.05). The same
 * bytes mean different things on different models, so each is sent only to the model whose manual has it.
 */
final class AcsChecks {
    private static final Set<String> ALL_MODELS = Set.of(ACR122U, ACR1222L, ACR1552U);
    private static final Bytes OK = Bytes.hex("9000");
    private static final Set<Integer> UID_LENGTHS = Set.of(4, 7, 8, 10);
    private static final int ENVELOPE = 5;
    private static final String GET_FIRMWARE = "E000001800";
    private static final String GET_BARE_FIRMWARE = "FF00480000";
    private static final String PICC_STATUS = "0[0-3]|FF";
    private static final String ANY_BYTE = "..";
    private static final String TEXT = "([2-6].|7[0-E])+(00)*";
    private static final Pattern ACR1222L_VERSION = Pattern.compile("V([0-9]{3})");
    private static final Pattern ACR1552U_VERSION = Pattern.compile("([0-9])\\.([0-9]{2})\\.([0-9]{2})");

    private AcsChecks() {}

    static List<Check> all() {
        return Stream.of(shared(), acr122u(), acr1222l(), acr1552u())
                .flatMap(List::stream)
                .toList();
    }

    private static List<Check> shared() {
        return List.of(
                new Check(
                        Check.Scope.DESCRIPTOR,
                        "acs.packet-size",
                        "Bulk packets have 64 bytes, and interrupt packets 8.",
                        Set.of(ACR1222L, ACR1552U),
                        probe -> {
                            probe.show(
                                    Frame.Kind.DESCRIPTOR,
                                    probe.run().reader().usb().descriptors());
                            for (UsbEndpoint endpoint :
                                    probe.slot().usbInterface().endpoints()) {
                                int size = endpoint.packetSize();
                                require(
                                        size == (endpoint.type() == UsbEndpoint.Type.BULK ? 64 : 8),
                                        "endpoint " + Text.hex(endpoint.address(), 2) + " has " + size);
                            }
                        }),
                ofTags("atr", "A tag's ATR has the form 3B 8n 80 01.", probe -> {
                    require(probe.powerOn().isContactless(), "it has another form");
                }),
                ofTags("uid", "Get Data returns a UID of 4, 7, 8 or 10 bytes, and 9000.", probe -> {
                    int length = getData(probe, HarmlessApdus.GET_UID).length();
                    require(UID_LENGTHS.contains(length), "the UID has " + length + " bytes");
                }),
                ofTags("ats", "Get Data returns an ATS that starts with its own length.", probe -> {
                    Bytes ats = getData(probe, HarmlessApdus.GET_ATS);
                    require(!ats.isEmpty() && ats.get(0) == ats.length(), "the ATS has " + ats.length() + " bytes");
                }));
    }

    private static List<Check> acr122u() {
        return List.of(
                check(ACR122U, "firmware", "FF 00 48 returns 10 characters, and no status word.", probe -> {
                    Bytes version = pseudoApdu(probe, GET_BARE_FIRMWARE);
                    require(version.length() == 10, "the reply has " + version.length() + " bytes");
                    requireForm(version, TEXT);
                }),
                check(ACR122U, "picc-parameter", "FF 00 50 returns 90 and the parameter.", probe -> {
                    Bytes reply = pseudoApdu(probe, "FF00500000");
                    quirkIf(reply.length() == 1, "later ACR122Us leave out the 90");
                    requireForm(reply, "90..");
                }),
                check(
                        ACR122U,
                        "led-state",
                        "FF 00 40 with nothing to change returns 90 and the two LED bits.",
                        probe -> requireForm(pseudoApdu(probe, "FF0040000400000000"), "900[0-3]")),
                check(
                        ACR122U,
                        "chip-status",
                        "The PN532 answers D4 04 with D5 05, its targets and 9000.",
                        probe ->
                                requireForm(pseudoApdu(probe, "FF00000002D404"), "D505....(00|01.{8}|02.{16})..9000")));
    }

    private static List<Check> acr1222l() {
        return List.of(
                new Check(
                        Check.Scope.DESCRIPTOR,
                        "acr1222l.slots",
                        "There are a contactless slot and three SAM slots.",
                        Set.of(ACR1222L),
                        probe -> {
                            probe.show(Frame.Kind.DESCRIPTOR, probe.descriptor().bytes());
                            int count = probe.run().reader().slots().size();
                            require(count == 4, "there are " + count + " slots");
                        }),
                getter(ACR1222L, "firmware", GET_FIRMWARE, "text", TEXT),
                getter(ACR1222L, "serial", "E000003300", "16 bytes", ".{32}"),
                getter(ACR1222L, "picc-parameter", "E000002000", "one byte", ANY_BYTE),
                check(ACR1222L, "ui-behaviour", "From firmware 312 on, E000002100 returns one byte.", probe -> {
                    Matcher version = ACR1222L_VERSION.matcher(firmware(probe));
                    skipIf(!version.find() || Integer.parseInt(version.group(1)) < 312, "needs firmware 312");
                    requireForm(enveloped(probe, "E000002100"), ANY_BYTE);
                }),
                check(
                        ACR1222L,
                        "storage",
                        "FF 00 4C returns as many bytes of the first storage area as were asked for.",
                        probe -> requireForm(escape(probe, "FF004C00000003"), ".{6}(9000)?")),
                check(
                        ACR1222L,
                        "bare-firmware",
                        "FF 00 48 returns text, and no status word.",
                        probe -> requireForm(pseudoApdu(probe, GET_BARE_FIRMWARE), "(?!6300$)" + TEXT)));
    }

    private static List<Check> acr1552u() {
        return List.of(
                getter(ACR1552U, "firmware", GET_FIRMWARE, "text", TEXT),
                getter(ACR1552U, "serial", "E000003300", "as many bytes as it announces", ".*"),
                getter(ACR1552U, "picc-status", "E000002500", "a defined status", PICC_STATUS),
                getter(ACR1552U, "picc-type", "E000003500", "a type and a defined status", "..(" + PICC_STATUS + ")"),
                getter(ACR1552U, "polling-option", "E000002300", "one byte", ANY_BYTE),
                getter(ACR1552U, "polling-type", "E000012000", "two bytes", "...."),
                getter(ACR1552U, "ui-behaviour", "E000002100", "one byte", ANY_BYTE),
                getter(ACR1552U, "keyboard-format", "E000009000", "two bytes", "...."),
                getter(ACR1552U, "host-interface", "E000009300", "a mode from 0 to 2", "0[0-2]"),
                check(ACR1552U, "leds", "E000002900 returns one byte.", probe -> {
                    Bytes leds = enveloped(probe, "E000002900");
                    quirkIf(leds.length() == 3, "the variant with an RGB LED returns three");
                    requireForm(leds, ANY_BYTE);
                }),
                check(ACR1552U, "auto-pps", "E000002400 returns two speeds from 0 to 3.", probe -> {
                    Matcher version = ACR1552U_VERSION.matcher(firmware(probe));
                    skipIf(version.find() && version.group(1).equals("5"), "firmware 5 is known not to answer this");
                    requireForm(enveloped(probe, "E000002400"), "0[0-3]0[0-3]");
                }),
                check(ACR1552U, "rf-power", "From firmware x.03.03 on, E000005000 returns 0 to 5.", probe -> {
                    Matcher version = ACR1552U_VERSION.matcher(firmware(probe));
                    skipIf(
                            !version.find() || Integer.parseInt(version.group(2) + version.group(3)) < 303,
                            "needs firmware x.03.03");
                    requireForm(enveloped(probe, "E000005000"), "0[0-5]");
                }));
    }

    private static Bytes getData(Probe probe, Bytes command) throws Finding, ReaderException {
        probe.powerOn();
        RawReply reply = probe.send(CcidCommand.xfrBlock(command));
        skipIf(reply.blamesCard(), "the tag does not answer: XfrBlock " + reply.outcome());
        Bytes response = dataOf("XfrBlock", reply);
        int end = response.length() - OK.length();
        skipIf(end <= 0 && command.equals(HarmlessApdus.GET_ATS) && !response.equals(OK), "the tag has no ATS");
        require(end >= 0 && response.slice(end).equals(OK), "the response does not end in 9000");
        return response.slice(0, end);
    }

    /** The manuals send these as an APDU while there is a tag, and as an escape while there is none. */
    private static Bytes pseudoApdu(Probe probe, String command) throws Finding, ReaderException {
        if (!probe.hasCard()) {
            return escape(probe, command);
        }
        probe.powerOn();
        return dataOf("XfrBlock", probe.send(CcidCommand.xfrBlock(Bytes.hex(command))));
    }

    private static Bytes escape(Probe probe, String command) throws Finding, ReaderException {
        return dataOf("Escape", probe.send(CcidCommand.escape(Bytes.hex(command))));
    }

    /** The data of a reply of the form E1 00 00 00 length data. The ACR1552U's manual also prints E0, and other P2. */
    private static Bytes enveloped(Probe probe, String command) throws Finding, ReaderException {
        Bytes reply = escape(probe, command);
        require(reply.toString().matches("E[01].{8,}"), "the reply does not start with E1 and a length");
        int length = reply.length() - ENVELOPE;
        require(reply.get(ENVELOPE - 1) == length, "it announces " + reply.get(ENVELOPE - 1) + " bytes, not " + length);
        return reply.slice(ENVELOPE);
    }

    private static String firmware(Probe probe) throws Finding, ReaderException {
        return new String(enveloped(probe, GET_FIRMWARE).toArray(), StandardCharsets.US_ASCII);
    }

    private static Bytes dataOf(String command, RawReply reply) throws Finding {
        require(!reply.failed(), command + " " + reply.outcome());
        return reply.data();
    }

    /** {@code form} is a regular expression over the hex digits. No reply that the manuals give is over 260 bytes. */
    private static void requireForm(Bytes data, String form) throws Finding {
        require(
                data.length() <= HarmlessApdus.LONGEST_SHORT && data.toString().matches(form),
                data.isEmpty() ? "the reply has no data" : "the data is " + data);
    }

    private static Check getter(String model, String name, String command, String what, String form) {
        return check(
                model, name, command + " returns " + what + ".", probe -> requireForm(enveloped(probe, command), form));
    }

    private static Check check(String model, String name, String rule, Check.Body body) {
        return new Check(Check.Scope.SLOT, model.toLowerCase(Locale.ROOT) + "." + name, rule, Set.of(model), body);
    }

    private static Check ofTags(String name, String rule, Check.Body body) {
        return new Check(Check.Scope.SLOT, "acs." + name, rule, ALL_MODELS, body);
    }
}
