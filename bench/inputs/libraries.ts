/** Coordinates in Debian's Maven repository, and the package that holds them. With what they need: 85 jars. */
export const LIBRARIES: Readonly<Record<string, string>> = {
  "it.unimi.dsi:fastutil:debian": "libfastutil-java",
  "com.ibm.icu:icu4j:debian": "libicu4j-java",
  "org.bouncycastle:bcprov:debian": "libbcprov-java",
  "org.codehaus.groovy:groovy:debian": "groovy",
  "org.eclipse.jdt:org.eclipse.jdt.core:debian": "libeclipse-jdt-core-java",
  "org.scala-lang:scala-library:2.11.x": "scala-library",
  "org.scala-lang:scala-reflect:2.11.x": "scala-library",
  "net.sf.saxon:Saxon-HE:debian": "libsaxonhe-java",
  "org.apache.lucene:lucene-analyzers-kuromoji:8.x": "liblucene8-java",
  "org.apache.lucene:lucene-queryparser:8.x": "liblucene8-java",
  "net.bytebuddy:byte-buddy:debian": "libbyte-buddy-java",
  "org.apache.tomcat.embed:tomcat-embed-core:10.x": "libtomcat10-embed-java",
  "xalan:xalan:debian": "libxalan2-java",
  "com.google.guava:guava:debian": "libguava-java",
  "org.apache.poi:poi-ooxml:debian": "libapache-poi-java",
  "org.eclipse.jgit:org.eclipse.jgit:debian": "libjgit-java",
  "com.h2database:h2:debian": "libh2-java",
  "org.apache.commons:commons-math3:debian": "libcommons-math3-java",
  "org.apache.commons:commons-lang3:debian": "libcommons-lang3-java",
  "org.apache.commons:commons-collections4:debian": "libcommons-collections4-java",
  "org.apache.logging.log4j:log4j-core:debian": "liblog4j2-java",
  "com.fasterxml.jackson.core:jackson-databind:2.x": "libjackson2-databind-java",
  "com.google.protobuf:protobuf-java:debian": "libprotobuf-java",
  "org.springframework:spring-webmvc:debian": "libspring-web-servlet-java",
  "org.springframework:spring-jdbc:debian": "libspring-jdbc-java",
  "org.eclipse.jetty:jetty-server:9.x": "libjetty9-java",
  "io.netty:netty-codec-http2:debian": "libnetty-java",
};

export function libraries(quick: boolean): string[] {
  return Object.keys(LIBRARIES).filter((id) => !quick || id.includes("jackson"));
}

/** The packages that projects usually relocate: about one class in four. */
export const USUAL_PACKAGES = [
  "com.google.common",
  "com.google.protobuf",
  "com.fasterxml.jackson",
  "io.netty",
  "org.apache.commons",
  "org.apache.lucene",
  "net.bytebuddy",
];

export const ALL_PACKAGES = [
  ...USUAL_PACKAGES,
  ...["it.unimi", "com.ibm.icu", "net.sf.saxon"],
  ...["bouncycastle", "codehaus.groovy", "eclipse", "h2", "springframework"].map((name) => `org.${name}`),
  ...["poi", "xalan", "catalina", "tomcat"].map((name) => `org.apache.${name}`),
];

export const SHADED = "bench.shaded";

export function relocations(packages: readonly string[], prefix = SHADED): { from: string; to: string }[] {
  return packages.map((name) => ({ from: `${name}.`, to: `${prefix}.${name}.` }));
}

export function relocateFlags(packages: readonly string[], prefix = SHADED): string[] {
  return relocations(packages, prefix).map(({ from, to }) => `--relocate=${from}=${to}`);
}
