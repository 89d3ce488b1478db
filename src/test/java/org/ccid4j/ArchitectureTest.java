package org.ccid4j;

import static com.tngtech.archunit.core.domain.JavaCall.Predicates.target;
import static com.tngtech.archunit.core.domain.properties.HasName.Predicates.nameMatching;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses MAIN = new ClassFileImporter().importPath("target/classes");

    /** From the top. A package may use only those in later rows, and the root package. */
    private static final List<List<String>> LAYERS = List.of(
            List.of("cli"),
            List.of("smartcardio", "qa"),
            List.of("acs"),
            List.of("tag"),
            List.of("reader"),
            List.of("ccid"),
            List.of("sim"),
            List.of("usb"),
            List.of("iso7816", "ndef", "dump"),
            List.of("internal"));

    private static String[] packages(List<String> names) {
        return names.stream().map(name -> "org.ccid4j." + name + "..").toArray(String[]::new);
    }

    private static void forbid(List<String> users, List<String> used) {
        noClasses()
                .that()
                .resideInAnyPackage(packages(users))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(packages(used))
                .allowEmptyShould(true)
                .check(MAIN);
    }

    @Test
    void packages_useOnlyThoseBelow() {
        List<String> above = new ArrayList<>();
        for (List<String> layer : LAYERS) {
            for (String name : layer) {
                List<String> others = new ArrayList<>(above);
                layer.stream().filter(peer -> !peer.equals(name)).forEach(others::add);
                forbid(List.of(name), others);
            }
            above.addAll(layer);
        }
    }

    @Test
    void simulatorAndDriver_shareNothing() {
        forbid(List.of("sim"), List.of("iso7816"));
        forbid(List.of("acs", "tag", "reader", "ccid"), List.of("sim"));
    }

    @Test
    void optionalDependencies_stayWhereTheyAreOptional() {
        noClasses()
                .that()
                .resideOutsideOfPackage("org.ccid4j.cli")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("picocli..")
                .check(MAIN);
        noClasses()
                .that()
                .resideOutsideOfPackages(packages(List.of("cli", "dump", "qa")))
                .should()
                .dependOnClassesThat()
                .resideInAPackage("com.fasterxml..")
                .check(MAIN);
    }

    /** In usb4java only the callbacks below and the equals and hashCode of these types need it. */
    @Test
    void libusbBackEnd_staysClearOfCommonsLang() {
        String reader = "org.ccid4j.usb.libusb.RawDescriptors";
        noClasses()
                .that()
                .doNotHaveFullyQualifiedName(reader)
                .should()
                .dependOnClassesThat()
                .haveNameMatching("org\\.usb4java\\.(\\w*Descriptor|Interface|Version|Hotplug\\w*|Pollfd\\w*)")
                .check(MAIN);
        noClasses()
                .that()
                .haveFullyQualifiedName(reader)
                .should()
                .callMethodWhere(target(nameMatching("equals|hashCode")))
                .orShould()
                .dependOnClassesThat()
                .haveNameMatching("java\\.util\\.(?!Optional$).*")
                .check(MAIN);
    }

    /** Animal Sniffer is told to ignore List and Set, and this is their one newer method that Android cannot rewrite. */
    @Test
    void androidCode_avoidsToArrayWithAGenerator() {
        noClasses()
                .that()
                .resideOutsideOfPackages(
                        packages(List.of("cli", "smartcardio", "qa", "sim", "usb.libusb", "usb.javax")))
                .should()
                .callMethod(List.class, "toArray", IntFunction.class)
                .orShould()
                .callMethod(Set.class, "toArray", IntFunction.class)
                .check(MAIN);
    }

    @Test
    void publicApi_namesNoInternalType() {
        List<String> leaks = new ArrayList<>();
        for (JavaClass type : MAIN) {
            if (isApi(type)) {
                for (JavaMember member : type.getMembers()) {
                    boolean visible = member.getModifiers().contains(JavaModifier.PUBLIC)
                            || member.getModifiers().contains(JavaModifier.PROTECTED);
                    if (visible && member.getAllInvolvedRawTypes().stream().anyMatch(ArchitectureTest::isInternal)) {
                        leaks.add(member.getFullName());
                    }
                }
            }
        }
        assertEquals(List.of(), leaks);
    }

    private static boolean isApi(JavaClass type) {
        return !isInternal(type)
                && type.getModifiers().contains(JavaModifier.PUBLIC)
                && type.getEnclosingClass().map(ArchitectureTest::isApi).orElse(true);
    }

    private static boolean isInternal(JavaClass type) {
        return Arrays.asList(type.getPackageName().split("\\.")).contains("internal");
    }
}
