import java.io.*;
import java.util.*;
import java.util.zip.*;
import org.objectweb.asm.*;
import org.objectweb.asm.commons.*;

/**
 * Parses every class of the jars named on standard input, down to each descriptor and signature. Prints a line for a
 * class that does not parse or still refers to one under a prefix in -Dmoved, and last the number of classes.
 */
public class ParseClasses {
  public static void main(String[] args) throws IOException {
    String[] moved = System.getProperty("moved").split(",");
    Remapper watcher = new Remapper() {
      @Override
      public String map(String name) {
        for (String prefix : moved) if (name.startsWith(prefix)) throw new IllegalStateException("refers to " + name);
        return name;
      }
    };
    int classes = 0;
    for (String file : new String(System.in.readAllBytes(), "UTF-8").split("\n")) {
      try (ZipFile zip = new ZipFile(file)) {
        for (ZipEntry entry : Collections.list(zip.entries())) {
          if (!entry.getName().endsWith(".class")) continue;
          classes++;
          byte[] bytes = zip.getInputStream(entry).readAllBytes();
          try {
            // ASM refuses versions newer than itself.
            bytes[7] = (byte) Math.min(bytes[7], Opcodes.V17);
            new ClassReader(bytes).accept(new ClassRemapper(new ClassWriter(0), watcher), 0);
          } catch (RuntimeException failure) {
            System.out.println(file + " " + entry + ": " + failure);
          }
        }
      }
    }
    System.out.println(classes);
  }
}
