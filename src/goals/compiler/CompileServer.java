import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticListener;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;

/**
 * Runs javac for every module of one build, on JDK 8 or later. It ends when its input does, so it cannot outlive
 * jarsmith. Lambdas and string concatenation are avoided because linking them slows the start.
 *
 * <p>A request is a line "ID OPTION_COUNT OPTION... SOURCE...", a reply is a line "jarsmith-reply ID true|false
 * OUTPUT". Options, sources and output are in Base64.
 */
public final class CompileServer implements Runnable, DiagnosticListener<JavaFileObject> {
  private static final OutputStream REPLIES = new FileOutputStream(FileDescriptor.out);

  private final String[] request;
  private final StringWriter output = new StringWriter();

  private CompileServer(String[] request) {
    this.request = request;
  }

  public static void main(String[] args) throws IOException {
    InputStream requests = System.in;
    // Annotation processors must not get between the requests and replies.
    System.setIn(new java.io.ByteArrayInputStream(new byte[0]));
    System.setOut(System.err);
    ExecutorService pool = Executors.newFixedThreadPool(Runtime.getRuntime().availableProcessors());
    BufferedReader reader = new BufferedReader(new InputStreamReader(requests, UTF_8));
    for (String line = reader.readLine(); line != null; line = reader.readLine()) {
      pool.execute(new CompileServer(line.split(" ", -1)));
    }
    Runtime.getRuntime().halt(0);
  }

  @Override
  public void report(Diagnostic<? extends JavaFileObject> diagnostic) {
    output.append(diagnostic.toString()).append('\n');
  }

  @Override
  public void run() {
    boolean succeeded = false;
    try {
      succeeded = compile();
    } catch (Throwable failure) {
      // javac wraps what a processor throws, and reports a wrong option as an exception.
      Throwable cause = failure.getCause() == null ? failure : failure.getCause();
      boolean isOption =
          cause == failure && (cause instanceof IllegalArgumentException || cause instanceof IllegalStateException);
      output.append("error: ").append(isOption ? cause.getMessage() : cause.toString()).append('\n');
      failure.printStackTrace(new PrintWriter(System.err, true));
    }
    StringBuilder reply = new StringBuilder("\njarsmith-reply ").append(request[0]).append(' ').append(succeeded);
    reply.append(' ').append(Base64.getEncoder().encodeToString(output.toString().getBytes(UTF_8))).append('\n');
    try {
      synchronized (REPLIES) {
        REPLIES.write(reply.toString().getBytes(UTF_8));
      }
    } catch (IOException gone) {
      Runtime.getRuntime().halt(1);
    }
  }

  private static Charset charsetNamed(String name) {
    try {
      return Charset.forName(name);
    } catch (IllegalArgumentException unknown) {
      throw new IllegalArgumentException("unsupported encoding: ".concat(name));
    }
  }

  private boolean compile() throws IOException {
    List<String> words = new ArrayList<>();
    for (int index = 2; index < request.length; index++) {
      words.add(new String(Base64.getDecoder().decode(request[index]), UTF_8));
    }
    List<String> options = words.subList(0, Integer.parseInt(request[1]));
    List<String> sources = words.subList(options.size(), words.size());
    int encoding = options.indexOf("-encoding");
    Charset charset = encoding < 0 ? null : charsetNamed(options.get(encoding + 1));
    JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
    // A file manager keeps options and open jars, so no two modules share one.
    try (StandardJavaFileManager files = javac.getStandardFileManager(this, null, charset)) {
      return javac.getTask(output, files, this, options, null, files.getJavaFileObjectsFromStrings(sources)).call();
    }
  }
}
