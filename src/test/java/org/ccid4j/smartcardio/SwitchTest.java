package org.ccid4j.smartcardio;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.jar.Attributes;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.Logger;
import org.usb4java.LibUsb;

/** The ways to switch over, with only the required dependencies. {@link SwitchIT} has those that need the built jars. */
class SwitchTest {
    static final String REQUIRED = Jvm.classPathOf(LibUsb.class, Logger.class);

    private static final String CLASS_PATH =
            Jvm.classPathOf(UidProgram.class, CcidProvider.class) + File.pathSeparator + REQUIRED;

    @TempDir
    Path folder;

    @Test
    void oneLineOfCode() throws Exception {
        assertEquals(
                UidProgram.OUTPUT,
                Jvm.run(folder, UidProgram.SIM, "-cp", CLASS_PATH, UidProgram.Switched.class.getName()));
    }

    @Test
    void securityPropertiesFile() throws Exception {
        assertEquals(UidProgram.OUTPUT, run(securityOption(folder)));
    }

    @Test
    void agent() throws Exception {
        Manifest manifest = new Manifest();
        manifest.getMainAttributes().put(Attributes.Name.MANIFEST_VERSION, "1.0");
        manifest.getMainAttributes().putValue("Premain-Class", Agent.class.getName());
        Path jar = folder.resolve("agent.jar");
        new JarOutputStream(Files.newOutputStream(jar), manifest).close();
        assertEquals(UidProgram.OUTPUT, run("-javaagent:" + jar));
    }

    static String securityOption(Path folder) throws IOException {
        return "-Djava.security.properties="
                + Files.writeString(
                        folder.resolve("ccid4j.security"), "security.provider.9=org.ccid4j.smartcardio.CcidProvider\n");
    }

    private String run(String option) throws Exception {
        return Jvm.run(folder, option, UidProgram.SIM, "-cp", CLASS_PATH, UidProgram.class.getName());
    }
}
