package org.ccid4j.tag;

import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ReaderException;
import org.ccid4j.fuzz.Input;
import org.ccid4j.fuzz.Target;
import org.ccid4j.ndef.ExternalRecord;
import org.ccid4j.ndef.MimeRecord;
import org.ccid4j.ndef.NdefMessage;
import org.ccid4j.ndef.SmartPosterRecord;
import org.ccid4j.ndef.TextRecord;
import org.ccid4j.ndef.internal.Type3Attributes;

/** NDEF messages, and what wraps them on a tag: TLVs, the application directory and the Type 3 attribute block. */
public final class NdefFuzz implements Target {
    private static final int PAGE_SIZE = 4;

    @Override
    public List<Input> seeds() {
        NdefMessage message = NdefMessage.of(
                TextRecord.of("Tür", "de", TextRecord.Encoding.values()[1]).withId(Bytes.of('a')),
                SmartPosterRecord.of("tel:1", TextRecord.of("Call")).withAction(SmartPosterRecord.Action.values()[0]),
                MimeRecord.of("text/plain", Bytes.of('x')),
                ExternalRecord.of("example.com:t", Bytes.of(1)));
        return List.of(
                new Input(0, 3, message.encode()),
                new Input(0, 3, message.encodeChunked(8)),
                Input.ofHex(0, 0, "C1 01 00000002 55 04 61"),
                Input.ofHex(1, 9, "0103 200C34 0203 280234 FD01AA 00 0303 D00000 FE" + "00".repeat(44)),
                Input.ofHex(1, 200, "03FF0003 D00000 FE" + "00".repeat(300)),
                new Input(2, 16, MadDirectory.FIRST.allNdef(16)),
                new Input(2, 40, MadDirectory.SECOND.allNdef(40)),
                Input.ofHex(3, 0, "10 04 01 000D 00000000 00 01 000003 0026"));
    }

    @Override
    public boolean run(Input input) throws ReaderException {
        if (input.choice() % 4 == 1) {
            return tlvs(input);
        }
        try {
            switch (input.choice() % 4) {
                case 0 -> check(NdefMessage.decode(input.body()), 1 + input.variant());
                case 2 -> directory(input);
                default -> check(Type3Attributes.decode(input.body()));
            }
            return true;
        } catch (MalformedDataException e) {
            return Target.refused(e);
        }
    }

    private static void check(NdefMessage message, int chunkSize) {
        Target.assertPrintable(message);
        if (!message.records().isEmpty()) {
            assertEquals(message, assertDoesNotThrow(() -> NdefMessage.decode(message.encode())));
            assertEquals(message, assertDoesNotThrow(() -> NdefMessage.decode(message.encodeChunked(chunkSize))));
        }
    }

    private static void check(Type3Attributes attributes) {
        assertEquals(attributes, assertDoesNotThrow(() -> Type3Attributes.decode(attributes.encode())));
    }

    private static void directory(Input input) throws MalformedDataException {
        MadDirectory directory = input.variant() > 16 ? MadDirectory.SECOND : MadDirectory.FIRST;
        Bytes blocks = Bytes.of(Arrays.copyOf(input.body().toArray(), 16 * directory.blockCount()));
        for (int sector : directory.ndefSectors(blocks, input.variant())) {
            assertTrue(sector > directory.sector() && sector < input.variant());
        }
    }

    /** Any message that fits must read back after it was written. */
    private static boolean tlvs(Input input) throws ReaderException {
        byte[] memory = Arrays.copyOf(input.body().toArray(), input.body().length() / PAGE_SIZE * PAGE_SIZE);
        NdefStore store = find(memory).orElse(null);
        if (store == null) {
            return false;
        }
        if (store.length() <= store.capacity()) {
            assertTrue(store.read().length() <= store.length());
        }
        Bytes message = Bench.pattern(Math.min(2 * input.variant(), store.capacity()));
        for (NdefStore.Step step : store.planWrite(message)) {
            step.run();
        }
        assertEquals(message, find(memory).orElseThrow().read());
        return true;
    }

    private static Optional<NdefStore> find(byte[] memory) throws ReaderException {
        return new TlvArea(new TlvImage(new Pages(memory), memory.length), 0, memory.length, true).findStore(true);
    }

    private static final class Pages implements TlvMemory {
        private final byte[] memory;

        Pages(byte[] memory) {
            this.memory = memory;
        }

        @Override
        public int unitSize(int address) {
            return PAGE_SIZE;
        }

        @Override
        public Bytes read(int address, int wanted) {
            return Bytes.copyOfRange(memory, address, address + PAGE_SIZE);
        }

        @Override
        public void write(int address, Bytes unit) {
            unit.copyTo(memory, address);
        }

        @Override
        public void checkWritable(List<Integer> addresses) {}
    }
}
