package org.ccid4j.sim.internal.tag;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import org.ccid4j.Bytes;
import org.ccid4j.sim.internal.Wire;

/** A DESFire's applications and their standard data files, in plain communication. */
final class DesfireFiles {
    static final int NO_KEY = -1;
    static final int OK = 0x00;
    static final int LENGTH_ERROR = 0x7E;
    static final int INCOMPLETE = 0xAF;

    private static final int OUT_OF_MEMORY = 0x0E;
    private static final int ILLEGAL_COMMAND = 0x1C;
    private static final int PERMISSION_DENIED = 0x9D;
    private static final int PARAMETER_ERROR = 0x9E;
    private static final int NO_SUCH_APPLICATION = 0xA0;
    private static final int AUTHENTICATION_ERROR = 0xAE;
    private static final int BOUNDARY_ERROR = 0xBE;
    private static final int COUNT_ERROR = 0xCE;
    private static final int DUPLICATE = 0xDE;
    private static final int NO_SUCH_FILE = 0xF0;

    private static final int CREATE_APPLICATION = 0xCA;
    private static final int DELETE_APPLICATION = 0xDA;
    private static final int LIST_APPLICATIONS = 0x6A;
    private static final int SELECT_APPLICATION = 0x5A;
    private static final int FORMAT = 0xFC;
    private static final int GET_KEY_SETTINGS = 0x45;
    private static final int CREATE_FILE = 0xCD;
    private static final int DELETE_FILE = 0xDF;
    private static final int LIST_FILES = 0x6F;
    private static final int GET_FILE_SETTINGS = 0xF5;
    private static final int READ_DATA = 0xBD;
    private static final int WRITE_DATA = 0x3D;

    private static final int FREE_LISTING = 0x02;
    private static final int FREE_CREATION = 0x04;
    private static final int FREE_ACCESS = 0x0E;
    private static final int NO_ACCESS = 0x0F;
    private static final int MAX_APPLICATIONS = 28;
    private static final int MAX_KEYS = 14;
    private static final int MAX_FILES = 16;
    private static final int CAPACITY = 4096;
    private static final int TRANSFER_HEADER = 7;

    private record Application(int keySettings, int keys, Map<Integer, DataFile> files) {}

    /** Its settings are the communication mode, two bytes of access rights and three of size. */
    private record DataFile(Bytes settings, Memory content) {}

    private final Application root = new Application(0x0F, 1, Map.of());
    private final Map<Bytes, Application> applications = new LinkedHashMap<>();
    private Application selected = root;
    private boolean atRoot = true;
    private int provenKey = NO_KEY;
    private int used;

    void selectRoot() {
        selected = root;
        atRoot = true;
        provenKey = NO_KEY;
    }

    boolean hasKey(int number) {
        return number < selected.keys();
    }

    void setProvenKey(int number) {
        provenKey = number;
    }

    /** Gives the status, then all the data. */
    Bytes execute(Bytes command) {
        int code = command.get(0);
        Bytes data = command.slice(1);
        int length =
                switch (code) {
                    case LIST_APPLICATIONS, FORMAT, GET_KEY_SETTINGS, LIST_FILES -> 0;
                    case DELETE_FILE, GET_FILE_SETTINGS -> 1;
                    case DELETE_APPLICATION, SELECT_APPLICATION -> 3;
                    case CREATE_APPLICATION -> 5;
                    case CREATE_FILE, READ_DATA -> TRANSFER_HEADER;
                    case WRITE_DATA -> Math.max(TRANSFER_HEADER, data.length());
                    default -> -1;
                };
        if (data.length() != length) {
            return Bytes.of(length < 0 ? ILLEGAL_COMMAND : LENGTH_ERROR);
        }
        return switch (code) {
            case SELECT_APPLICATION -> Bytes.of(select(data));
            case GET_KEY_SETTINGS ->
                may(FREE_LISTING)
                        ? Bytes.of(OK, selected.keySettings(), selected.keys())
                        : Bytes.of(AUTHENTICATION_ERROR);
            case CREATE_APPLICATION, DELETE_APPLICATION, LIST_APPLICATIONS, FORMAT ->
                atRoot ? onCard(code, data) : Bytes.of(PERMISSION_DENIED);
            default -> atRoot ? Bytes.of(PERMISSION_DENIED) : inApplication(code, data);
        };
    }

    private int select(Bytes id) {
        selectRoot();
        Application found = applications.get(id);
        if (found != null) {
            selected = found;
            atRoot = false;
        }
        return found != null || le24(id, 0) == 0 ? OK : NO_SUCH_APPLICATION;
    }

    private Bytes onCard(int code, Bytes data) {
        if (code == LIST_APPLICATIONS) {
            return applications.keySet().stream().reduce(Bytes.of(OK), Bytes::concat);
        }
        if (code == CREATE_APPLICATION) {
            return Bytes.of(createApplication(data.slice(0, 3), data.get(3), data.get(4)));
        }
        if (provenKey != 0) {
            return Bytes.of(AUTHENTICATION_ERROR);
        }
        if (code == DELETE_APPLICATION) {
            return Bytes.of(applications.remove(data) == null ? NO_SUCH_APPLICATION : OK);
        }
        applications.clear();
        used = 0;
        return Bytes.of(OK);
    }

    private int createApplication(Bytes id, int keySettings, int keys) {
        if (le24(id, 0) == 0 || keys > MAX_KEYS) {
            return PARAMETER_ERROR;
        }
        if (applications.size() == MAX_APPLICATIONS) {
            return COUNT_ERROR;
        }
        return applications.putIfAbsent(id, new Application(keySettings, keys, new TreeMap<>())) == null
                ? OK
                : DUPLICATE;
    }

    private Bytes inApplication(int code, Bytes data) {
        boolean transfer = code == READ_DATA || code == WRITE_DATA;
        if (!transfer && !may(code == CREATE_FILE || code == DELETE_FILE ? FREE_CREATION : FREE_LISTING)) {
            return Bytes.of(AUTHENTICATION_ERROR);
        }
        if (code == LIST_FILES) {
            return selected.files().keySet().stream().map(id -> Bytes.of(id)).reduce(Bytes.of(OK), Bytes::concat);
        }
        if (code == CREATE_FILE) {
            return Bytes.of(createFile(data.get(0), data.slice(1)));
        }
        DataFile file = code == DELETE_FILE
                ? selected.files().remove(data.get(0))
                : selected.files().get(data.get(0));
        if (file == null) {
            return Bytes.of(NO_SUCH_FILE);
        }
        if (transfer) {
            return transfer(file, code == READ_DATA, data);
        }
        return code == DELETE_FILE ? Bytes.of(OK) : Bytes.of(OK, 0).concat(file.settings());
    }

    private int createFile(int number, Bytes settings) {
        int size = le24(settings, 3);
        if (number >= MAX_FILES || settings.get(0) != 0 || size == 0) {
            return PARAMETER_ERROR;
        }
        if (selected.files().containsKey(number)) {
            return DUPLICATE;
        }
        if (used + size > CAPACITY) {
            return OUT_OF_MEMORY;
        }
        used += size;
        selected.files().put(number, new DataFile(settings, new Memory(size, 1)));
        return OK;
    }

    private Bytes transfer(DataFile file, boolean reading, Bytes data) {
        int rights = Wire.le16(file.settings(), 1);
        int own = rights >> (reading ? 12 : 8) & 0x0F;
        int shared = rights >> 4 & 0x0F;
        if (own != FREE_ACCESS && shared != FREE_ACCESS && own != provenKey && shared != provenKey) {
            return Bytes.of(own == NO_ACCESS && shared == NO_ACCESS ? PERMISSION_DENIED : AUTHENTICATION_ERROR);
        }
        int size = file.content().blockCount();
        int offset = le24(data, 1);
        int length = reading && le24(data, 4) == 0 ? size - offset : le24(data, 4);
        if (offset >= size || offset + length > size) {
            return Bytes.of(BOUNDARY_ERROR);
        }
        if (reading) {
            return Bytes.of(OK).concat(file.content().blocks(offset, length));
        }
        Bytes given = data.slice(TRANSFER_HEADER);
        if (given.length() != length) {
            return Bytes.of(given.length() < length ? INCOMPLETE : LENGTH_ERROR);
        }
        file.content().set(offset, given);
        return Bytes.of(OK);
    }

    private boolean may(int freedom) {
        return provenKey == 0 || (selected.keySettings() & freedom) != 0;
    }

    private static int le24(Bytes bytes, int offset) {
        return Wire.le16(bytes, offset) | bytes.get(offset + 2) << 16;
    }
}
