package org.ccid4j.qa.internal.decode;

import java.util.List;

/** The names of commands, by their first bytes. A dot stands for any hex digit, and the first row that fits counts. */
final class Names {
    /** PC/SC part 3, the manuals of the three ACS readers, ACOS3, ACOS6-SAM and ISO 7816-4. */
    static final Names APDUS = new Names("""
            FFCA0000 Get UID
            FFCA0100 Get ATS
            FFCA0002 Get activation data
            FFCA8000 Get activation data
            FFCA Get data
            FF82 Load key
            FF86 Authenticate
            FF88 Authenticate (obsolete form)
            FFB0 Read binary
            FFD6 Update binary
            FFB1 Read value
            FFD7......00 Store value
            FFD7......01 Increment value
            FFD7......02 Decrement value
            FFD7......03 Copy value
            FFC20000 Manage session
            FFC20001 Transparent exchange
            FFC20002 Switch protocol
            FFFB......20 ISO 15693 read block
            FFFB......21 ISO 15693 write block
            FFFB......22 ISO 15693 lock block
            FFFB......23 ISO 15693 read blocks
            FFFB......24 ISO 15693 write blocks
            FFFB......2B ISO 15693 system information
            FFFB......2C ISO 15693 block security status
            FFFB ISO 15693 command
            FF0000 Direct transmit
            FF0040 LED and buzzer control
            FF0041 Set timeout
            FF0044 Set LEDs
            FF0048 Get firmware version
            FF004A Store area 1
            FF004B Store area 2
            FF004C Read area 1
            FF004D Read area 2
            FF0050 Get PICC operating parameter
            FF0051 Set PICC operating parameter
            FF0052 Set beep on detection
            FF0060 LCD clear
            FF0064 LCD backlight
            FF..68 LCD text
            FF..69 LCD text (GB)
            FF006A LCD graphic
            FF006C LCD contrast
            FF006D LCD scroll
            FF006E LCD pause scrolling
            FF006F LCD stop scrolling
            E0000018 Get firmware version
            E000002000 Get PICC operating parameter
            E0000020 Set PICC operating parameter
            E000012000 Get PICC polling type
            E0000120 Set PICC polling type
            E000002100 Get LED and buzzer behaviour
            E0000021 Set LED and buzzer behaviour
            E000002300 Get polling option
            E0000023 Set polling option
            E000002400 Get auto PPS
            E000002401 Set auto PPS
            E0000024 Direct transmit
            E000002500 Get PICC status
            E0000025 RF control
            E0000028 Buzzer
            E000002900 Get LEDs
            E0000029 Set LEDs
            E0000033 Get serial number
            E0000035 Get PICC type
            E0000040 Enter card emulation
            E000..5000 Get RF power
            E000..50 Set RF power
            E000..60..00 Read emulated memory
            E000..60..01 Write emulated memory
            E0000061 Set emulated UID
            E0000064 Set emulated IDm
            E0000065 Set emulation lock
            E0000069 Get emulation status
            E000006A Enter discovery mode
            E000009000 Get keyboard format
            E0000090 Set keyboard format
            E000009100 Get keyboard delimiters
            E0000091 Set keyboard delimiters
            E000009200 Get keyboard layout
            E0000092 Set keyboard layout
            E000009300 Get host interface
            E0000093 Set host interface
            E00000F0 Set serial number in USB descriptor
            8020 Submit code
            8070 ACOS6 verify debit certificate
            8072 ACOS6 diversify key
            8074 ACOS6 encrypt
            8076 ACOS6 decrypt
            8078 ACOS6 prepare authentication
            807A ACOS6 verify authentication
            807C ACOS6 verify inquire account
            807E ACOS6 prepare transaction
            8088 ACOS6 generate key
            80CA Get data, or ACOS6 get key
            900A0000 DESFire authenticate
            901A0000 DESFire authenticate (ISO)
            90AA0000 DESFire authenticate (AES)
            905A0000 DESFire select application
            90600000 DESFire get version
            906A0000 DESFire get application IDs
            90AF0000 DESFire additional frame
            90BD0000 DESFire read data
            903D0000 DESFire write data
            90C40000 DESFire change key
            90..0000 DESFire command
            ..20.... Verify
            ..21.... Verify
            ..22.... Manage security environment
            ..24.... Change reference data
            ..26.... Disable verification
            ..28.... Enable verification
            ..2A.... Perform security operation
            ..2C.... Reset retry counter
            ..70.... Manage channel
            ..82.... External authenticate
            ..84.... Get challenge
            ..86.... General authenticate
            ..87.... General authenticate
            ..88.... Internal authenticate
            ..A4.... Select
            ..B0.... Read binary
            ..B2.... Read record
            ..C0.... Get response
            ..C2.... Envelope
            ..CA.... Get data
            ..CB.... Get data
            ..D2.... Write record
            ..D6.... Update binary
            ..D8.... Put key
            ..DA.... Put data
            ..DB.... Put data
            ..DC.... Update record
            ..E0.... Create file
            ..E2.... Append record
            """);

    /** The PN532 user manual, section 7. */
    static final Names PN532 = new Names("""
            D400 PN532 Diagnose
            D402 PN532 GetFirmwareVersion
            D404 PN532 GetGeneralStatus
            D406 PN532 ReadRegister
            D408 PN532 WriteRegister
            D412 PN532 SetParameters
            D414 PN532 SAMConfiguration
            D4320100 PN532 field off
            D4320101 PN532 field on
            D432 PN532 RFConfiguration
            D440 PN532 InDataExchange
            D442 PN532 InCommunicateThru
            D444 PN532 InDeselect
            D44A PN532 InListPassiveTarget
            D44E PN532 InPSL
            D452 PN532 InRelease
            D454 PN532 InSelect
            D460 PN532 InAutoPoll
            D486 PN532 TgGetData
            D48C PN532 TgInitAsTarget
            D48E PN532 TgSetData
            D4 PN532 command
            """);

    /** Frames for the tag itself. A dollar sign ends the frame. */
    static final Names TAG_FRAMES = new Names("""
            00$ Topaz read all
            01..$ Topaz read byte
            53....$ Topaz write byte
            0A..$ DESFire authenticate
            1A..$ Authenticate (3DES)
            1B........$ Password authentication
            30..$ Read
            39..$ Read counter
            3A....$ Fast read
            3C00$ Read signature
            5A......$ DESFire select application
            60$ Get version
            60......................$ Authenticate with key A
            61......................$ Authenticate with key B
            6A$ DESFire get application IDs
            A0..$ Write block
            A0..................................$ Write block
            A2..........$ Write page
            AF Additional frame
            C4 DESFire change key
            """);

    private static final int LONGEST_PATTERN = 20;

    private final List<String[]> rows;

    private Names(String table) {
        this.rows = table.lines().map(row -> row.split(" ", 2)).toList();
    }

    /** The name, or an empty string. */
    String of(Span command) {
        String hex = command.part(0, LONGEST_PATTERN).bytes() + "$";
        for (String[] row : rows) {
            if (fits(row[0], hex)) {
                return row[1];
            }
        }
        return "";
    }

    private static boolean fits(String pattern, String hex) {
        for (int i = 0; i < pattern.length(); i++) {
            char wanted = pattern.charAt(i);
            if (wanted == '.' ? hex.charAt(i) == '$' : wanted != hex.charAt(i)) {
                return false;
            }
        }
        return true;
    }
}
