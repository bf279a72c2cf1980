// Real libraries, relocated, must still work. Each test builds a fat jar and runs it with every class verified.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { type Tree, unzip } from "../support/files.ts";
import { has, run } from "../support/tools.ts";
import { build, relocations, shadeProject, transformer } from "./project.ts";

const debian = (name: string) => `/usr/share/java/${name}.jar`;

interface Program {
  jars: string[];
  moves: Record<string, string>;
  imports: string[];
  body: string;
  files?: Tree;
  flags?: string[];
}

function runShaded({ jars, moves, imports, body, files, flags = [] }: Program) {
  const manifest = transformer("ManifestResourceTransformer", "<mainClass>app.Main</mainClass>");
  const root = shadeProject(
    Object.fromEntries(jars.map((name) => [name, {}])),
    `${relocations(moves)}<transformers>${manifest}</transformers>`,
    {
      ...Object.fromEntries(
        jars.map((name) => [`.repository/example/${name}/1/${name}-1.jar`, readFileSync(debian(name))]),
      ),
      "src/main/java/app/Main.java": `package app; ${imports.map((name) => `import ${name};`).join("")}
        public class Main { public static void main(String[] args) throws Exception { ${body} } }`,
      ...files,
    },
  );
  build(root, ...flags);
  const jar = join(root, "target/app-1.0.jar");
  const oldFolders = Object.keys(moves).map((name) => `${name.replaceAll(".", "/")}/`);
  const left = Object.keys(unzip(jar)).filter((path) => oldFolders.some((old) => path.startsWith(old)));
  expect(left).toEqual([]);
  return run("java", ["-Xverify:all", "-jar", jar], { cwd: root }).output.trim();
}

function testProgram(name: string, program: Program, expected: string) {
  test.runIf(has("java", "javac", ...program.jars.map(debian)))(name, { timeout: 120_000 }, () => {
    expect(runShaded(program)).toBe(expected);
  });
}

describe("relocated", () => {
  testProgram(
    "Jackson reads JSON into an annotated class",
    {
      jars: ["jackson-databind", "jackson-core", "jackson-annotations"],
      moves: { "com.fasterxml.jackson": "app.jackson" },
      imports: ["com.fasterxml.jackson.databind.ObjectMapper"],
      files: {
        "src/main/java/app/Pet.java": `package app; public class Pet {
          @com.fasterxml.jackson.annotation.JsonProperty("leg_counts") public java.util.List<Integer> legs; }`,
      },
      body: `ObjectMapper mapper = new ObjectMapper();
        System.out.println(mapper.getClass().getName() + mapper.readValue("{\\"leg_counts\\":[2,4]}", Pet.class).legs);`,
    },
    "app.jackson.databind.ObjectMapper[2, 4]",
  );

  testProgram(
    "Log4j 2 logs through its own plugins and those of a second cache",
    {
      jars: ["log4j-api", "log4j-core"],
      moves: { "org.apache.logging.log4j": "app.log4j" },
      flags: ["--smart-merge"],
      imports: ["org.apache.logging.log4j.LogManager"],
      files: {
        // Log4j's annotation processor gives the project a plugin cache of its own.
        "src/main/java/app/Shout.java": `package app;
          import org.apache.logging.log4j.core.LogEvent; import org.apache.logging.log4j.core.pattern.*;
          @org.apache.logging.log4j.core.config.plugins.Plugin(name = "Shout", category = "Converter")
          @ConverterKeys("shout") public class Shout extends LogEventPatternConverter {
            Shout() { super("Shout", "shout"); }
            public static Shout newInstance(String[] options) { return new Shout(); }
            public void format(LogEvent event, StringBuilder to) {
              to.append(event.getMessage().getFormattedMessage().toUpperCase()); } }`,
        "src/main/resources/log4j2.xml": `<Configuration>
          <Appenders><Console name="out"><PatternLayout pattern="%level %logger %shout%n"/></Console></Appenders>
          <Loggers><Root level="info"><AppenderRef ref="out"/></Root></Loggers></Configuration>`,
      },
      body: `LogManager.getLogger().info("hello");`,
    },
    "INFO app.Main HELLO",
  );

  testProgram(
    "JDBC finds H2 through its service file",
    {
      jars: ["h2"],
      moves: { "org.h2": "app.h2" },
      imports: ["java.sql.*"],
      body: `try (Connection database = DriverManager.getConnection("jdbc:h2:mem:test")) {
          ResultSet rows = database.createStatement().executeQuery("select 6 * 7");
          rows.next();
          System.out.println(database.getClass().getName() + " " + rows.getInt(1));
        }`,
    },
    "app.h2.jdbc.JdbcConnection 42",
  );

  testProgram(
    "Lucene finds the codecs of two jars",
    {
      jars: ["lucene-core-8.7.0", "lucene-codecs-8.7.0"],
      moves: { "org.apache.lucene": "app.lucene" },
      flags: ["--smart-merge"],
      imports: ["codecs", "document", "index", "search", "store"].map((name) => `org.apache.lucene.${name}.*`),
      body: `Directory directory = new ByteBuffersDirectory();
        try (IndexWriter writer = new IndexWriter(directory, new IndexWriterConfig())) {
          writer.addDocument(java.util.Arrays.asList(new TextField("text", "a fat jar", Field.Store.NO)));
        }
        int hits = new IndexSearcher(DirectoryReader.open(directory)).count(new TermQuery(new Term("text", "jar")));
        System.out.println(hits + " " + Codec.forName("SimpleText").getClass().getName());`,
    },
    "1 app.lucene.codecs.simpletext.SimpleTextCodec",
  );

  testProgram(
    "Netty serves a loopback request",
    {
      jars: [..."common buffer resolver transport codec".split(" ").map((name) => `netty-${name}`), "jctools-core"],
      moves: { "io.netty": "app.io.netty", "org.jctools": "app.jctools" },
      imports: ["bootstrap", "channel", "channel.nio", "channel.socket.nio"].map((name) => `io.netty.${name}.*`),
      body: `java.net.InetAddress loopback = java.net.InetAddress.getLoopbackAddress();
        EventLoopGroup group = new NioEventLoopGroup(1);
        try {
          Channel server = new ServerBootstrap().group(group).channel(NioServerSocketChannel.class)
            .childHandler(new ChannelInboundHandlerAdapter() {
              public void channelRead(ChannelHandlerContext context, Object bytes) { context.writeAndFlush(bytes); }
            }).bind(loopback, 0).sync().channel();
          int port = ((java.net.InetSocketAddress) server.localAddress()).getPort();
          try (java.net.Socket client = new java.net.Socket(loopback, port)) {
            client.setSoTimeout(60000);
            client.getOutputStream().write(42);
            System.out.println(server.getClass().getName() + " " + client.getInputStream().read());
          }
        } finally { group.shutdownGracefully(0, 0, java.util.concurrent.TimeUnit.SECONDS); }`,
    },
    "app.io.netty.channel.socket.nio.NioServerSocketChannel 42",
  );

  testProgram(
    "Spring loads an XML context with the namespaces of two jars",
    {
      jars: [..."core beans context aop expression".split(" ").map((name) => `spring3-${name}`), "commons-logging"],
      moves: { "org.springframework": "app.spring" },
      flags: ["--smart-merge"],
      imports: ["org.springframework.context.support.*"],
      files: {
        "src/main/resources/app.properties": "greeting=hello",
        "src/main/resources/context.xml": `<beans xmlns="http://www.springframework.org/schema/beans"
            xmlns:util="http://www.springframework.org/schema/util"
            xmlns:context="http://www.springframework.org/schema/context">
          <context:property-placeholder location="classpath:app.properties"/>
          <util:list id="words"><value>\${greeting}</value></util:list></beans>`,
      },
      body: `java.util.logging.Logger.getLogger("").setLevel(java.util.logging.Level.WARNING);
        GenericXmlApplicationContext context = new GenericXmlApplicationContext();
        context.setValidating(false);
        context.load("context.xml");
        context.refresh();
        String schema = "http://www.springframework.org/schema/context/spring-context.xsd";
        boolean found = new org.springframework.beans.factory.xml.PluggableSchemaResolver(null).resolveEntity(null, schema) != null;
        System.out.println(context.getClass().getName() + context.getBean("words") + found);`,
    },
    "app.spring.context.support.GenericXmlApplicationContext[hello]true",
  );

  testProgram(
    "a serializable lambda over relocated types makes a round trip",
    {
      jars: ["jackson-core"],
      moves: { "com.fasterxml.jackson": "app.jackson" },
      imports: ["java.io.*", "java.util.function.*", "com.fasterxml.jackson.core.Version"],
      body: `Version base = new Version(4, 0, 0, null, "g", "a");
        Function<Version, Version> add = (Function<Version, Version> & Serializable)
          other -> new Version(base.getMajorVersion(), other.getMajorVersion(), 0, null, "g", "a");
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) { out.writeObject(add); }
        Object copy = new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
        System.out.println(((Function<Version, Version>) copy).apply(new Version(2, 0, 0, null, "g", "a")));`,
    },
    "4.2.0",
  );
});
