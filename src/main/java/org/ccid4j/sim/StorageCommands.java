package org.ccid4j.sim;

import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.sim.internal.Apdu;
import org.ccid4j.sim.internal.Wire;
import org.ccid4j.sim.internal.tag.Answer;
import org.ccid4j.sim.internal.tag.ClassicTag;
import org.ccid4j.sim.internal.tag.Tag;
import org.ccid4j.sim.internal.tag.UltralightTag;
import org.jspecify.annotations.Nullable;

/** The pseudo-APDUs for tags that are only memory: keys, authentication, blocks and values, within each model's limits. */
final class StorageCommands {
    private static final int LOAD_KEY = 0x82;
    private static final int AUTHENTICATE = 0x86;
    private static final int OBSOLETE_AUTHENTICATE = 0x88;
    private static final int READ_BINARY = 0xB0;
    private static final int READ_VALUE = 0xB1;
    private static final int UPDATE_BINARY = 0xD6;
    private static final int VALUE_OPERATION = 0xD7;

    private static final int STORE = 0;
    private static final int INCREMENT = 1;
    private static final int DECREMENT = 2;
    private static final int COPY = 3;
    private static final List<Integer> ACR1552U_KEY_LENGTHS = List.of(6, 16, 22);

    private final Model model;
    private final Antenna antenna;
    private final Bytes[] keys = {Bytes.EMPTY, Bytes.EMPTY};

    StorageCommands(Model model, Antenna antenna) {
        this.model = model;
        this.antenna = antenna;
    }

    Bytes process(@Nullable Tag tag, Bytes command) {
        if (command.get(1) == OBSOLETE_AUTHENTICATE) {
            return status(tag != null && command.length() == 6 && authenticate(tag, command.slice(2)));
        }
        Apdu apdu = Apdu.parse(command);
        if (apdu != null && apdu.ins() == LOAD_KEY) {
            return status(loadKey(apdu));
        }
        if (apdu == null || tag == null) {
            return Apdu.FAILED;
        }
        Bytes data = apdu.data();
        return switch (apdu.ins()) {
            case AUTHENTICATE ->
                status(Wire.be16(command, 2) == 0
                        && data.length() == 5
                        && data.get(0) == 1
                        && authenticate(tag, data.slice(1)));
            case READ_BINARY -> read(tag, apdu);
            case UPDATE_BINARY -> status(update(tag, apdu));
            case READ_VALUE -> readValue(tag, apdu);
            case VALUE_OPERATION -> status(!data.isEmpty() && changeValue(tag, apdu));
            default -> model == Model.ACR1552U ? ContactlessFrontEnd.NOT_SUPPORTED : Apdu.FAILED;
        };
    }

    private boolean loadKey(Apdu apdu) {
        int length = apdu.data().length();
        boolean fits =
                model == Model.ACR1552U ? ACR1552U_KEY_LENGTHS.contains(length) : length == ClassicTag.KEY_LENGTH;
        if (!fits || apdu.p1() != 0 || apdu.p2() >= keys.length) {
            return false;
        }
        keys[apdu.p2()] = apdu.data();
        return true;
    }

    /** The fields are two bytes of address, the key's type and its slot. */
    private boolean authenticate(Tag tag, Bytes fields) {
        if (model == Model.ACR122U && tag.isIdle()) {
            // nfctools, which was written for this reader, tries one key after another with no reset in between.
            tag.select();
        }
        int slot = fields.get(3);
        return fields.get(0) == 0
                && slot < keys.length
                && !keys[slot].isEmpty()
                && tag.authenticate(fields.get(2), fields.get(1), keys[slot]);
    }

    private Bytes read(Tag tag, Apdu apdu) {
        int length = apdu.expected();
        if (length == 0 || length > antenna.readLimit || !apdu.data().isEmpty() || !isWithinLimits(tag, apdu, length)) {
            return Apdu.FAILED;
        }
        Bytes data = new BlockTransfer(tag, apdu).read(length);
        return data == null ? Apdu.FAILED : data.concat(Apdu.OK);
    }

    private boolean update(Tag tag, Apdu apdu) {
        Bytes data = apdu.data();
        if (data.isEmpty() || !isWithinLimits(tag, apdu, data.length())) {
            return false;
        }
        if (model != Model.ACR1552U && tag instanceof UltralightTag && data.length() != UltralightTag.PAGE) {
            // The reader sends 16 bytes as a Classic's write, of which an Ultralight keeps the first four.
            return data.length() == ClassicTag.BLOCK && send(tag, ClassicTag.WRITE, apdu.p2(), data);
        }
        return new BlockTransfer(tag, apdu).write(data);
    }

    private boolean isWithinLimits(Tag tag, Apdu apdu, int length) {
        if (model == Model.ACR1552U) {
            return true;
        }
        boolean classic = tag instanceof ClassicTag;
        if (apdu.p1() != 0 || !(classic || tag instanceof UltralightTag)) {
            return false;
        }
        if (model == Model.ACR122U) {
            return length <= ClassicTag.BLOCK;
        }
        if (!classic) {
            return length <= ClassicTag.BLOCK && length % UltralightTag.PAGE == 0;
        }
        int dataBlocksLeft = ClassicTag.trailerOf(apdu.p2()) - apdu.p2();
        return length % ClassicTag.BLOCK == 0 && length / ClassicTag.BLOCK <= Math.max(1, dataBlocksLeft);
    }

    private Bytes readValue(Tag tag, Apdu apdu) {
        if (!(tag instanceof ClassicTag) || apdu.p1() != 0 || (apdu.expected() != 4 && apdu.expected() != 256)) {
            return Apdu.FAILED;
        }
        Answer answer = tag.exchange(Bytes.of(ClassicTag.READ, apdu.p2()));
        return answer.isData() && ClassicTag.isValueBlock(answer.data())
                ? Wire.reversed(answer.data().slice(0, 4)).concat(Apdu.OK)
                : Apdu.FAILED;
    }

    private boolean changeValue(Tag tag, Apdu apdu) {
        int operation = apdu.data().get(0);
        Bytes operand = Wire.reversed(apdu.data().slice(1));
        int source = apdu.p2();
        boolean takesTarget = model == Model.ACR1552U && (operation == INCREMENT || operation == DECREMENT);
        if (!(tag instanceof ClassicTag)
                || operand.length() != (operation == COPY ? 1 : 4)
                || (apdu.p1() != 0 && !takesTarget)) {
            return false;
        }
        return switch (operation) {
            case STORE -> send(tag, ClassicTag.WRITE, source, ClassicTag.valueBlock(Wire.le32(operand, 0), source));
            case INCREMENT, DECREMENT ->
                send(tag, operation == INCREMENT ? ClassicTag.INCREMENT : ClassicTag.DECREMENT, source, operand)
                        && send(tag, ClassicTag.TRANSFER, apdu.p1() == 0 ? source : apdu.p1(), Bytes.EMPTY);
            case COPY ->
                send(tag, ClassicTag.RESTORE, source, Bytes.EMPTY)
                        && send(tag, ClassicTag.TRANSFER, operand.get(0), Bytes.EMPTY);
            default -> false;
        };
    }

    private static boolean send(Tag tag, int code, int block, Bytes data) {
        return tag.exchange(Bytes.of(code, block).concat(data)).succeeded();
    }

    private static Bytes status(boolean success) {
        return success ? Apdu.OK : Apdu.FAILED;
    }
}
