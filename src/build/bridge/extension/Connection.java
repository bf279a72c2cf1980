package jarsmith.maven;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The way to jarsmith's process: back to the one that started this Maven, or to a new one. */
final class Connection {
  private static final boolean WINDOWS = File.separatorChar == '\\';

  final Channel channel;
  /** Null if jarsmith started Maven. */
  private final Process process;

  private Connection(Channel channel, Process process) {
    this.channel = channel;
    this.process = process;
  }

  /** This Maven, and whatever it has started, then ends with jarsmith. */
  static Connection toParent(int port, Channel.Server server) {
    Runtime.getRuntime().addShutdownHook(new Thread(Connection::endDescendants));
    Runnable exit = () -> System.exit(1);
    try {
      Socket socket = new Socket(Proxy.NO_PROXY);
      socket.setTcpNoDelay(true);
      socket.connect(new InetSocketAddress(InetAddress.getByName("127.0.0.1"), port));
      socket.getOutputStream().write(String.valueOf(System.getenv("JARSMITH_BRIDGE_TOKEN")).getBytes(UTF_8));
      return new Connection(new Channel(socket.getInputStream(), socket.getOutputStream(), server, exit), null);
    } catch (IOException gone) {
      System.err.println("[ERROR] Cannot reach the jarsmith that started this Maven: " + gone.getMessage());
      exit.run();
      return null;
    }
  }

  /** Throws if this machine has no jarsmith. {@code errors} receives what it prints. */
  static Connection toChild(File root, Channel.Server server, Consumer<String> errors) throws IOException {
    List<String> command = new ArrayList<>(findJarsmith(root));
    command.addAll(Arrays.asList("maven-extension", "--serve"));
    Process process = new ProcessBuilder(command).directory(new File(System.getProperty("user.dir"))).start();
    BufferedReader lines = new BufferedReader(new InputStreamReader(process.getErrorStream(), UTF_8));
    Channel.daemon(() -> lines.lines().forEach(errors), "jarsmith-errors").start();
    return new Connection(new Channel(process.getInputStream(), process.getOutputStream(), server, () -> {}), process);
  }

  boolean isDriven() {
    return process == null;
  }

  /** Tells jarsmith that Maven is done. It may still have a report to write. */
  void close() {
    if (process == null) endsQuietly = true;
    try {
      channel.close();
      if (process != null && !process.waitFor(1, TimeUnit.MINUTES)) process.destroy();
    } catch (IOException gone) {
      // It has ended already.
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /** The one that set the project up on this machine, else the project's own, else the one on the PATH. */
  private static List<String> findJarsmith(File root) throws IOException {
    Properties local = new Properties();
    File record = new File(root, ".mvn/jarsmith/local.properties");
    if (record.isFile()) {
      try (InputStream in = new FileInputStream(record)) {
        local.load(in);
      }
    }
    File node = new File(local.getProperty("node", ""));
    if (!node.isFile()) node = onPath(WINDOWS ? "node.exe" : "node");
    File[] scripts = {new File(local.getProperty("jarsmith", "")), new File(root, "node_modules/jarsmith/dist/jarsmith.cjs")};
    for (File script : scripts) {
      if (node != null && script.isFile()) return Arrays.asList(node.getPath(), script.getPath());
    }
    File installed = onPath(WINDOWS ? "jarsmith.cmd" : "jarsmith");
    if (installed != null) return Arrays.asList(installed.getPath());
    throw new IOException(node == null ? "Node is not installed" : "jarsmith is not installed");
  }

  private static File onPath(String name) {
    for (String folder : String.valueOf(System.getenv("PATH")).split(File.pathSeparator)) {
      File file = new File(folder, name);
      if (!folder.isEmpty() && file.isFile()) return file;
    }
    return null;
  }

  /** A build that ran to its end may leave a daemon behind on purpose. */
  private static volatile boolean endsQuietly;

  /** By reflection, since Java 8 cannot list processes. */
  private static void endDescendants() {
    if (endsQuietly) return;
    try {
      Class<?> handle = Class.forName("java.lang.ProcessHandle");
      Object self = handle.getMethod("current").invoke(null);
      for (Object child : ((Stream<?>) handle.getMethod("descendants").invoke(self)).toArray()) {
        handle.getMethod("destroy").invoke(child);
      }
    } catch (ReflectiveOperationException java8) {
      // Maven's own shutdown hooks still end the JVMs that it forked for tests.
    }
  }
}
