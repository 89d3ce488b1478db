package org.ccid4j.sim.internal.tag;

import org.ccid4j.Bytes;
import org.ccid4j.sim.internal.Wire;

/**
 * A FeliCa card that is an NFC Forum Type 3 tag. Blocks 0 to 31 belong to the NDEF service, and blocks 32 to 35 to the
 * service 0109 of the manuals' examples. A frame starts with its length.
 */
final class FelicaTag extends Tag {
    private static final int POLLING = 0x00;
    private static final int REQUEST_SERVICE = 0x02;
    private static final int REQUEST_RESPONSE = 0x04;
    private static final int READ = 0x06;
    private static final int WRITE = 0x08;
    private static final int REQUEST_SYSTEM_CODE = 0x0C;

    private static final int BLOCK = 16;
    private static final int NDEF_BLOCKS = 32;
    private static final int EXAMPLE_BLOCKS = 4;
    private static final int NDEF_SERVICE = 0x0000;
    private static final int EXAMPLE_SERVICE = 0x0100;
    private static final int ATTRIBUTES = 0x3F;
    private static final int READ_WRITE = 0x09;
    private static final int READ_ONLY = 0x0B;
    private static final int MAX_SERVICES = 16;
    private static final int HEADER = 10;

    // Offsets in the attribute block. The card takes its limits from there, so that a test can change both at once.
    private static final int BLOCKS_PER_READ = 1;
    private static final int BLOCKS_PER_WRITE = 2;
    private static final int WRITABLE = 10;

    private static final int BAD_SERVICE_COUNT = 0xA1;
    private static final int BAD_BLOCK_COUNT = 0xA2;
    private static final int BAD_SERVICE_INDEX = 0xA3;
    private static final int DENIED = 0xA5;
    private static final int BAD_SERVICE = 0xA6;
    private static final int BAD_BLOCK = 0xA8;

    private static final Bytes PMM = Bytes.hex("03014B024F4993FF");
    private static final Bytes SYSTEM = Bytes.hex("12FC");

    FelicaTag(Bytes idm) {
        super(
                Identity.of(
                        Technology.FELICA_212,
                        idm,
                        Bytes.of(0x01).concat(Identity.sized(idm, 8)).concat(PMM),
                        0x003B),
                new Memory(NDEF_BLOCKS + EXAMPLE_BLOCKS, BLOCK));
        memory.set(0, Bytes.hex("10 0C 08 001F 00000000 00 01 000000 0044"));
        memory.set(NDEF_BLOCKS, Bytes.hex("00AA55AA55AA55AA55AA55AA55AA55AA"));
    }

    @Override
    int latencyMicros() {
        return 2400;
    }

    @Override
    Answer answer(Bytes frame) {
        if (frame.length() < 2 || frame.get(0) != frame.length()) {
            return Answer.SILENCE;
        }
        int code = frame.get(1);
        if (code == POLLING) {
            return frame.length() == 6 ? poll(frame.slice(2)) : Answer.SILENCE;
        }
        if (!frame.slice(2).startsWith(identity().uid())) {
            return Answer.SILENCE;
        }
        Bytes body = frame.slice(HEADER);
        Bytes result =
                switch (code) {
                    case REQUEST_SERVICE -> keyVersions(body);
                    case REQUEST_RESPONSE -> Bytes.of(0);
                    case REQUEST_SYSTEM_CODE -> Bytes.of(1).concat(SYSTEM);
                    case READ, WRITE -> access(code == WRITE, body);
                    default -> Bytes.EMPTY;
                };
        return result.isEmpty()
                ? Answer.SILENCE
                : framed(Bytes.of(code + 1).concat(identity().uid()).concat(result));
    }

    private Answer poll(Bytes request) {
        for (int i = 0; i < SYSTEM.length(); i++) {
            if (request.get(i) != 0xFF && request.get(i) != SYSTEM.get(i)) {
                return Answer.SILENCE;
            }
        }
        return framed(identity().greeting().concat(request.get(2) == 1 ? SYSTEM : Bytes.EMPTY));
    }

    private Bytes keyVersions(Bytes body) {
        if (body.isEmpty() || body.length() != 1 + 2 * body.get(0)) {
            return Bytes.EMPTY;
        }
        Bytes versions = body.slice(0, 1);
        for (int at = 1; at < body.length(); at += 2) {
            versions = versions.concat(Wire.le16(blocksOf(Wire.le16(body, at)) > 0 ? 0 : 0xFFFF));
        }
        return versions;
    }

    /** Gives the status flags and what follows them, or nothing for a malformed command. */
    private Bytes access(boolean writing, Bytes body) {
        int services = body.isEmpty() ? 0 : body.get(0);
        int at = 1 + 2 * services;
        if (at >= body.length()) {
            return Bytes.EMPTY;
        }
        int count = body.get(at++);
        if (services == 0 || services > MAX_SERVICES) {
            return Bytes.of(0xFF, BAD_SERVICE_COUNT);
        }
        if (count == 0 || count > Math.min(15, memory.get(0, writing ? BLOCKS_PER_WRITE : BLOCKS_PER_READ))) {
            return Bytes.of(0xFF, BAD_BLOCK_COUNT);
        }
        int[] blocks = new int[count];
        for (int i = 0; i < count; i++) {
            int size = at < body.length() && body.get(at) >= 0x80 ? 2 : 3;
            if (at + size > body.length()) {
                return Bytes.EMPTY;
            }
            int index = body.get(at) & 0x0F;
            if (index >= services) {
                return Bytes.of(i + 1, BAD_SERVICE_INDEX);
            }
            int service = Wire.le16(body, 1 + 2 * index);
            int number = size == 2 ? body.get(at + 1) : Wire.le16(body, at + 1);
            int error = check(service, number, writing);
            if (error != 0) {
                return Bytes.of(i + 1, error);
            }
            blocks[i] = number + ((service & ~ATTRIBUTES) == NDEF_SERVICE ? 0 : NDEF_BLOCKS);
            at += size;
        }
        return body.length() - at == (writing ? count * BLOCK : 0) ? move(blocks, body.slice(at)) : Bytes.EMPTY;
    }

    private int check(int service, int block, boolean writing) {
        if (blocksOf(service) == 0) {
            return BAD_SERVICE;
        }
        if (writing && (service & ATTRIBUTES) != READ_WRITE) {
            return DENIED;
        }
        return block < blocksOf(service) ? 0 : BAD_BLOCK;
    }

    private Bytes move(int[] blocks, Bytes written) {
        Bytes read = Bytes.of(0, 0, blocks.length);
        for (int i = 0; i < blocks.length; i++) {
            if (written.isEmpty()) {
                read = read.concat(memory.block(blocks[i]));
            } else {
                memory.set(blocks[i], written.slice(i * BLOCK, (i + 1) * BLOCK));
            }
        }
        return written.isEmpty() ? read : Bytes.of(0, 0);
    }

    /** 0 for a service that the card lacks. A read-only tag lacks the NDEF service that writes. */
    private int blocksOf(int service) {
        return switch (service) {
            case NDEF_SERVICE | READ_ONLY -> NDEF_BLOCKS;
            case NDEF_SERVICE | READ_WRITE -> memory.get(0, WRITABLE) == 0 ? 0 : NDEF_BLOCKS;
            case EXAMPLE_SERVICE | READ_ONLY, EXAMPLE_SERVICE | READ_WRITE -> EXAMPLE_BLOCKS;
            default -> 0;
        };
    }

    private static Answer framed(Bytes payload) {
        return payload.length() < 0xFF
                ? Answer.of(Bytes.of(payload.length() + 1).concat(payload))
                : Answer.SILENCE;
    }
}
