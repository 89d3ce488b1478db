package org.ccid4j.sim;

import static org.junit.jupiter.api.Assertions.assertEquals;

import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The Ultralight family. The bytes are those of NXP's datasheets. */
class Type2TagTest {
    private static final String ULTRALIGHT_C_KEY = "49454D4B41455242214E4143554F5946";

    @ParameterizedTest
    @ValueSource(strings = {"acr122u", "acr1222l", "acr1552u"})
    void ultralight_wrapsLocksAndHalts(String model) throws ReaderException {
        new TagHost(model + ":ultralight").play("""
                FFD6000404 00010203 > 9000
                FFB0000404 > 00010203 9000
                FFB0000F10 > 00000000 04525A84 19B21B80 30480000 9000
                FFD6000304 0F000000 > 9000
                FFD6000304 F0000001 > 9000
                FFD6000204 FFFF1200 > 9000
                FFD6000204 00002000 > 9000
                FFB0000208 > 30481200 FF000001 9000
                FFD6000504 01010101 > 9000
                FFD6000404 01010101 > 6300
                FFB0000404 > 6300
                reset
                FFB0000404 > 00010203 9000
                FFB0001004 > 6300""");
    }

    @ParameterizedTest
    @CsvSource({"ntag213, 0F, 12, 28", "ntag215, 11, 3E, 82", "ntag216, 13, 6D, E2"})
    void ntag_leavesTheFactoryAsItsDatasheetSays(String kind, String size, String area, String locks)
            throws ReaderException {
        new TagHost("acr122u:" + kind)
                .play("chip D442 60 > D54300 000404020100" + size + "03 9000\n"
                        + "FFB0000304 > E110" + area + "00 9000\n"
                        + "FFB000" + locks + "10 > 000000BD 040000FF 00050000 00000000 9000");
    }

    @Test
    void getVersion_onAnUltralightOrThroughDataExchange_fails() throws ReaderException {
        new TagHost("acr122u:ultralight").play("chip D442 60 > D54301 9000 \n FFB0000404 > 6300");
        new TagHost("acr122u:ntag215").play("chip D44001 60 > D54114 9000");
    }

    @Test
    void password_guardsPagesFromAuth0AndCountsAttempts() throws ReaderException {
        new TagHost("acr122u:ntag213")
                .preset(0x29, "04000006 82050000 11223344 ABCD0000")
                .play("""
                FFB0000510 > 340300FE 04525A84 .. 9000
                chip D442 3A0406 > D54302 9000
                reset
                chip D442 1B11223344 > D54300 ABCD 9000
                chip D442 3A2A2C > D54300 82050000 00*8 9000
                FFD6000604 01020304 > 9000
                reset
                FFD6000604 00000000 > 6300
                reset
                chip D442 1B00000000 > D54302 9000
                reset
                chip D442 1B00000000 > D54302 9000
                reset
                chip D442 1B11223344 > D54302 9000""");
    }

    @Test
    void dynamicLocksAndConfigurationLock_hold() throws ReaderException {
        new TagHost("acr122u:ntag215").play("""
                FFD6008204 02000000 > 9000
                FFD6008404 50050000 > 9000
                FFD6008304 040000FF > 9000
                FFD6001F04 01010101 > 9000
                FFD6003004 01010101 > 9000
                FFD6002004 01010101 > 6300
                reset
                FFB0000404 > .. 9000
                chip D442 3902 > D54300 010000 9000
                FFD6008304 04000004 > 6300""");
    }

    @Test
    void fastRead_isBoundedByTheChipsFrame() throws ReaderException {
        new TagHost("acr122u:ntag215").play("chip D442 3A003E > D54300 ??*252 9000 \n chip D442 3A003F > D54307 9000");
    }

    @Test
    void ultralightC_opensToTheReadersAuthentication() throws ReaderException {
        new TagHost("acr1552u:ultralight-c").preset(0x2A, "10").play("""
                FFB0001004 > 6300
                reset
                FF82000010 %s > 9000
                FF860000050100008000 > 9000
                FFB0002B08 > 00000000 04525A84 9000
                FFD6002904 05000000 > 9000
                FFD6002904 12000000 > 9000
                FFB0002904 > 07000000 9000
                FFD6002804 20000000 > 9000
                FFD6001B04 01010101 > 9000
                FFD6001C04 01010101 > 6300""".formatted(ULTRALIGHT_C_KEY));
    }

    @Test
    void ultralightC_authenticatesAHostByTripleDes() throws Exception {
        TagHost host = new TagHost("acr122u:ultralight-c").preset(0x2A, "10");
        Bytes encrypted = Bytes.hex(host.send("chip D442 1A00")).slice(4, 12);
        Bytes challenge = des(Cipher.DECRYPT_MODE, Bytes.of(new byte[8]), encrypted);
        Bytes token = des(
                Cipher.ENCRYPT_MODE,
                encrypted,
                Bytes.hex("A8AF3B256C75ED40").concat(challenge.slice(1)).concat(challenge.slice(0, 1)));
        Bytes proof = Bytes.hex(host.send("chip D442 AF" + token)).slice(4, 12);
        assertEquals(Bytes.hex("AF3B256C75ED40A8"), des(Cipher.DECRYPT_MODE, token.slice(8), proof));
        host.play("FFB0001004 > 00000000 9000 \n chip D442 1A00 > D54300AF.. \n chip D442 AF 00*16 > D54302 9000");
    }

    private static Bytes des(int mode, Bytes iv, Bytes data) throws Exception {
        Cipher cipher = Cipher.getInstance("DESede/CBC/NoPadding");
        byte[] key = Bytes.hex(ULTRALIGHT_C_KEY.repeat(2)).slice(0, 24).toArray();
        cipher.init(mode, new SecretKeySpec(key, "DESede"), new IvParameterSpec(iv.toArray()));
        return Bytes.of(cipher.doFinal(data.toArray()));
    }
}
