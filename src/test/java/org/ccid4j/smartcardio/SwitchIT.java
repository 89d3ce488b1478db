package org.ccid4j.smartcardio;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.File;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Switching over with the jars that the build makes. It needs no lab, only to run after packaging. */
class SwitchIT {
    private static final String CLI_JAR = "target/ccid4j-cli.jar";
    private static final String PROGRAM = Jvm.classPathOf(UidProgram.class);
    private static final String MAIN = UidProgram.class.getName();

    @TempDir
    Path folder;

    @Test
    void commandLineJar_asAgent() throws Exception {
        assertEquals(UidProgram.OUTPUT, Jvm.run(folder, "-javaagent:" + CLI_JAR, UidProgram.SIM, "-cp", PROGRAM, MAIN));
    }

    @Test
    void commandLineJar_onTheClassPath() throws Exception {
        String classPath = PROGRAM + File.pathSeparator + CLI_JAR;
        assertEquals(
                UidProgram.OUTPUT,
                Jvm.run(folder, UidProgram.SIM, "-cp", classPath, UidProgram.Switched.class.getName()));
        assertEquals(
                UidProgram.OUTPUT,
                Jvm.run(folder, SwitchTest.securityOption(folder), UidProgram.SIM, "-cp", classPath, MAIN));
    }

    /** Failsafe runs on the library's jar. */
    @Test
    void libraryJar_asAgent() throws Exception {
        String agent = "-javaagent:" + Jvm.classPathOf(CcidProvider.class);
        String classPath = PROGRAM + File.pathSeparator + SwitchTest.REQUIRED;
        assertEquals(UidProgram.OUTPUT, Jvm.run(folder, agent, UidProgram.SIM, "-cp", classPath, MAIN));
    }
}
