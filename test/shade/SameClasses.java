import java.io.IOException;
import java.util.Arrays;
import java.util.Collections;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;

/** Prints each class of the first jar that differs in the second, then the number compared. */
public class SameClasses {
  // Taking a class apart and putting it together again gives equal bytes whatever its pool's order was.
  // ASM's text form does not: it shows a stray label wherever a stack map's bytes resemble an offset.
  static byte[] reassembled(ZipFile jar, String name) throws IOException {
    ClassWriter writer = new ClassWriter(0);
    new ClassReader(jar.getInputStream(jar.getEntry(name))).accept(writer, ClassReader.EXPAND_FRAMES);
    return writer.toByteArray();
  }

  public static void main(String[] args) throws IOException {
    try (ZipFile first = new ZipFile(args[0]); ZipFile second = new ZipFile(args[1])) {
      int compared = 0;
      for (ZipEntry entry : Collections.list(first.entries())) {
        String name = entry.getName();
        if (!name.endsWith(".class")) continue;
        if (!Arrays.equals(reassembled(first, name), reassembled(second, name))) System.out.println(name);
        compared++;
      }
      System.out.println(compared);
    }
  }
}
