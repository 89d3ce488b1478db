package org.ccid4j.sim;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import javax.crypto.Cipher;
import javax.crypto.spec.SecretKeySpec;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class Layer4TagTest {
    @ParameterizedTest
    @ValueSource(strings = {"acr122u", "acr1222l", "acr1552u"})
    void desfire_givesTheManualsVersionInEitherFraming(String model) throws ReaderException {
        new TagHost(model + ":desfire").play("""
                9060000000 > 04010100021805 91AF
                90AF000000 > 04010100061805 91AF
                90AF000000 > 04525A19B21B808E36544D402604 9100
                900A0000010000 > ??*8 91AF
                60 > 6700
                reset
                60 > AF 04010100021805
                AF > AF 04010100061805
                AF > 00 04525A19B21B808E36544D402604
                0A00 > AF ??*8""");
    }

    @Test
    void desfire_abortsAnInterruptedChain() throws ReaderException {
        new TagHost("acr122u:desfire").play("60 > AF.. \n 6A > CA 9000 \n AF > 1C 9000");
        new TagHost("acr1552u:desfire").play("60 > AF.. \n 6A > CA");
    }

    @Test
    void desfire_chainsFileDataBothWaysUnderItsAccessRights() throws ReaderException {
        new TagHost("acr1552u:desfire").play("""
                CA 010203 0F 02 > 00
                CA 010203 0F 02 > DE
                6A > 00 010203
                5A 010203 > 00
                CD 01 00 F0E1 640000 > 00
                3D 01 000000 460000 11*52 > AE
                FF82000010 00*16 > 9000
                FF860000050100010A00 > 9000
                3D 01 000000 460000 11*52 > AF
                AF 22*18 > 00
                BD 01 000000 000000 > AF 11*52 22*7
                AF > 00 22*11 00*30
                BD 01 600000 050000 > BE
                F5 01 > 00 00 00 F0E1 640000
                5A 000000 > 00
                FC > AE""");
    }

    /** The host of the legacy scheme deciphers in both directions, and chains before the cipher. */
    @Test
    void desfire_authenticatesAHost() throws Exception {
        TagHost host = new TagHost("acr1552u:desfire");
        Cipher des = Cipher.getInstance("DES/ECB/NoPadding");
        des.init(Cipher.DECRYPT_MODE, new SecretKeySpec(new byte[8], "DES"));
        byte[] challenge = des.doFinal(Bytes.hex(host.send("0A00")).slice(1).toArray());
        byte[] first = des.doFinal(Bytes.hex("0001020304050607").toArray());
        byte[] second = new byte[8];
        for (int i = 0; i < 8; i++) {
            second[i] = (byte) (first[i] ^ challenge[(i + 1) % 8]);
        }
        Bytes proof = Bytes.hex(host.send("AF" + Bytes.of(first) + Bytes.of(des.doFinal(second))));
        assertEquals(
                Bytes.hex("0102030405060700"),
                Bytes.of(des.doFinal(proof.slice(1).toArray())));
        host.play("FC > 00 \n 0A00 > AF.. \n AF 00*16 > AE \n FC > AE");
    }

    @ParameterizedTest
    @ValueSource(strings = {"acr122u:type4", "acr1552u:type4b"})
    void type4_obeysItsCapabilityContainer(String spec) throws ReaderException {
        TagHost host = new TagHost(spec).play("""
                00A4000C02E103 > 6A82
                00A4040007D276000085010100 > 9000
                00B0000002 > 6986
                00A4000C02E103 > 9000
                00B000000F > 000F 20 003B 0034 0406 E104 0800 0000 9000
                00D600000100 > 6982
                00A4000C02E104 > 9000
                00D6000005 0003D00000 > 9000
                00B0000005 > 0003D00000 9000
                00B000003C > 6700
                00D6000035 00*53 > 6700
                00B0080001 > 6B00""");
        host.preset(14, "FF").play("00D6000002 0000 > 6982");
    }

    @Test
    void autoAtsOff_leavesACardAtLayer3() throws ReaderException {
        TagHost host = new TagHost("acr122u:type4").play("FF0051BF00 > 90BF");
        assertTrue(host.raw.powerOn(0).startsWith("3B8F8001804F0CA00000030603FF20"));
        host.play("00A4040007D276000085010100 > ");
    }
}
