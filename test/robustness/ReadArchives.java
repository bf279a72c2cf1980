import java.io.*;
import java.nio.file.*;
import java.util.*;
import java.util.zip.*;

/**
 * Reads every entry of each zip named on standard input, by its directory and as a stream, and prints one line for
 * each zip: its entries, bytes and a sum of its CRCs, or what is wrong with it.
 */
public class ReadArchives {
  public static void main(String[] args) throws IOException {
    for (String file : new String(System.in.readAllBytes(), "UTF-8").split("\n")) {
      try {
        System.out.println(read(file));
      } catch (IOException | RuntimeException failure) {
        System.out.println("refused " + file + ": " + failure);
      }
    }
  }

  static String read(String file) throws IOException {
    long bytes = 0;
    long crcs = 0;
    try (ZipFile zip = new ZipFile(file); ZipInputStream stream = new ZipInputStream(afterScript(file))) {
      for (ZipEntry entry : Collections.list(zip.entries())) {
        ZipEntry streamed = stream.getNextEntry();
        if (streamed == null || !streamed.getName().equals(entry.getName())) throw new IOException("no " + entry);
        try (InputStream content = zip.getInputStream(entry)) {
          check(entry, content);
        }
        check(entry, stream);
        bytes += entry.getSize();
        crcs += entry.getCrc();
      }
      if (stream.getNextEntry() != null) throw new IOException("the stream has more entries");
      return zip.size() + " " + bytes + " " + crcs;
    }
  }

  /** A stream cannot skip a launch script by itself. */
  static InputStream afterScript(String file) throws IOException {
    InputStream in = new BufferedInputStream(Files.newInputStream(Path.of(file)), 1 << 16);
    in.mark(1 << 16);
    String head = new String(in.readNBytes(1 << 16), "ISO-8859-1");
    in.reset();
    if (head.startsWith("#!")) in.readNBytes(head.indexOf("\nPK") + 1);
    return in;
  }

  static final byte[] PIECE = new byte[1 << 16];

  static void check(ZipEntry entry, InputStream content) throws IOException {
    CRC32 crc = new CRC32();
    long size = 0;
    for (int count; (count = content.read(PIECE)) > 0; size += count) crc.update(PIECE, 0, count);
    if (size != entry.getSize() || crc.getValue() != entry.getCrc()) throw new IOException("damaged " + entry);
  }
}
