package org.ccid4j.iso7816.internal;

import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderTimeoutException;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.ccid.CcidReply;
import org.ccid4j.ccid.Notification;
import org.ccid4j.ccid.ProtocolParameters;
import org.ccid4j.fuzz.Input;
import org.ccid4j.fuzz.Target;
import org.ccid4j.iso7816.Atr;
import org.ccid4j.iso7816.CommandApdu;
import org.ccid4j.iso7816.Protocol;
import org.ccid4j.iso7816.ResponseApdu;
import org.ccid4j.iso7816.StatusWordException;
import org.ccid4j.iso7816.StorageCard;

/** Hex, CCID messages and notifications, ATRs, APDUs, PPS, T=0 and T=1. */
public final class CodecFuzz implements Target {
    private interface Codec {
        boolean run(Input input) throws ReaderException, BadBlockException;
    }

    private static final List<Codec> CODECS = List.of(
            CodecFuzz::hex,
            CodecFuzz::command,
            CodecFuzz::reply,
            CodecFuzz::notification,
            CodecFuzz::atr,
            CodecFuzz::apdu,
            CodecFuzz::block,
            CodecFuzz::t0,
            CodecFuzz::t1);
    private static final String T1_ATR = "3B 90 96 81 31 10 45 E3";

    @Override
    public List<Input> seeds() {
        return List.of(
                Input.ofText(0, 0, "ff CA:00,0x4 9Ah"),
                Input.ofHex(1, 0, "6F 05000000 00 07 000000 FFCA000000"),
                Input.ofHex(2, 0, "82 07000000 00 07 000001 11 10 00 4D 00 20 00"),
                Input.ofHex(2, 1, "84 08000000 00 07 000000 A00F0000 002A0000"),
                Input.ofHex(3, 0, "50 03"),
                Input.ofHex(4, 0, "3B8F8001804F0CA000000306030001000000006A", "FF 10 11 FE"),
                Input.ofHex(4, 0, T1_ATR, "FF 11 96 78"),
                Input.ofHex(5, 0, "00A4040002 3F00 00"),
                Input.ofHex(5, 0, "00B00000 000001 AA 0100"),
                Input.ofHex(6, 0, "00 00 02 9000 92"),
                Input.ofHex(7, 0, "00B0000000", "6C02", "0102 6101", "03 9000"),
                Input.ofHex(8, 0, T1_ATR, "E1 FE", "90", "C3 02", "20 0102", "40 9000", "90", "00 9000"));
    }

    @Override
    public boolean run(Input input) {
        try {
            return input.choose(CODECS).run(input);
        } catch (ReaderException | BadBlockException e) {
            return Target.refused(e);
        }
    }

    private static boolean hex(Input input) {
        assertEquals(input.body(), Bytes.hex(input.body().toString()));
        try {
            Bytes bytes = Bytes.hex(input.text());
            assertEquals(bytes, Bytes.hex(input.text().toUpperCase(Locale.ROOT)));
            return true;
        } catch (IllegalArgumentException e) {
            return Target.refused(e);
        }
    }

    private static boolean command(Input input) throws ReaderException {
        Bytes frame = input.body();
        CcidCommand command = CcidCommand.decode(frame);
        Target.assertPrintable(command);
        assertTrue(frame.startsWith(command.encode(frame.get(5), frame.get(6))));
        return true;
    }

    private static boolean reply(Input input) throws ReaderException {
        CcidReply reply = CcidReply.decode(input.body());
        Target.assertPrintable(reply + reply.errorText() + reply.chaining());
        assertTrue(input.body().slice(CcidReply.HEADER_SIZE).startsWith(reply.data()));
        if (input.variant() % 2 == 0) {
            ProtocolParameters parameters = reply.parameters();
            assertEquals(parameters, ProtocolParameters.parse(reply.specific(), parameters.bytes()));
        } else {
            Target.assertPrintable(reply.dataRateAndClock());
        }
        return true;
    }

    private static boolean notification(Input input) throws ReaderException {
        if (Notification.decode(input.body()) instanceof Notification.SlotChange change) {
            int slot = input.variant();
            assertTrue(change.covers(slot) || !(change.isPresent(slot) || change.hasChanged(slot)));
        }
        return true;
    }

    private static boolean atr(Input input) throws ReaderException {
        Deque<Bytes> parts = input.parts();
        Atr atr = Atr.lenient(parts.getFirst());
        Target.assertPrintable(
                List.of(atr.defect(), atr.cardName(), atr.storageCard().map(StorageCard::standardName)));
        LinkTerms terms = new LinkTerms(atr);
        assertTrue(terms.ifsc() >= 1 && terms.ifsc() <= T1.MAX_FIELD);
        for (Protocol protocol : atr.protocols()) {
            assertFalse(WaitingTimes.longestExchange(terms, protocol, terms.initialRate(), 100L * input.variant())
                    .isNegative());
            Pps pps = new Pps(protocol, terms.offeredRate());
            assertEquals(Optional.of(pps.rate()), pps.agreedRate(pps.request()));
            pps.agreedRate(parts.getLast())
                    .ifPresent(rate -> assertEquals(Bytes.of(0), Checksum.LRC.of(parts.getLast())));
        }
        assertEquals(Optional.empty(), Atr.parse(atr.bytes()).defect());
        return true;
    }

    private static boolean apdu(Input input) throws ReaderException {
        CommandApdu.tryParse(input.body()).ifPresent(apdu -> assertEquals(input.body(), apdu.bytes()));
        ResponseApdu response = ResponseApdu.parse(input.body());
        assertEquals(input.body(), response.bytes());
        try {
            response.requireSuccess("Reading");
        } catch (StatusWordException e) {
            Target.refused(e);
        }
        return true;
    }

    private static boolean block(Input input) throws BadBlockException {
        Checksum checksum = input.variant() % 2 == 0 ? Checksum.LRC : Checksum.CRC;
        assertTrue(input.body().startsWith(Block.decode(input.body(), checksum).encode(checksum)));
        return true;
    }

    /** The parts are a command and the card's answers. */
    private static boolean t0(Input input) throws ReaderException {
        Deque<Bytes> parts = input.parts();
        CommandApdu command = CommandApdu.tryParse(parts.remove())
                .orElse(CommandApdu.of(0, 0xD6, 0, 0).withData(Bytes.of(new byte[600])));
        T0 protocol = new T0("The card", 261);
        FollowUps.exchange(apdu -> protocol.transmit(apdu, tpdu -> next(parts)), command);
        return true;
    }

    /** The parts are an ATR and the card's blocks as PCB and field, since a fuzzer finds no checksums. */
    private static boolean t1(Input input) throws ReaderException {
        Deque<Bytes> parts = input.parts();
        LinkTerms terms = new LinkTerms(Atr.lenient(parts.remove()));
        T1 protocol = new T1("The card", terms, T1.MAX_FIELD, T1.MAX_FIELD);
        T1.Line card = (block, waitMultiplier) -> {
            assertEquals(
                    block,
                    assertDoesNotThrow(() -> Block.decode(block, terms.checksum()))
                            .encode(terms.checksum()));
            Bytes part = next(parts);
            return part.isEmpty() || part.length() > 256
                    ? part
                    : new Block(part.get(0), part.slice(1)).encode(terms.checksum());
        };
        Bytes command = Bytes.of(new byte[20 + input.variant()]);
        try {
            protocol.transmit(command, card);
        } catch (ReaderException e) {
            Target.refused(e);
        }
        protocol.transmit(command, card);
        return true;
    }

    private static Bytes next(Deque<Bytes> parts) throws ReaderException {
        if (parts.isEmpty()) {
            throw new ReaderTimeoutException("The card is silent");
        }
        return parts.remove();
    }
}
