import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, utimesSync } from "node:fs";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import { basename, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { temporaryName } from "../../src/fs/temporary-names.ts";
import { folder, type Tree, writeTree } from "../support/files.ts";
import { dependency, library, pom } from "../support/project.ts";
import { dependencies, failure, loadAt } from "./session.ts";

const JAR = "/g/a/1/a-1.jar";
const basic = (login: string) => `Basic ${Buffer.from(login).toString("base64")}`;

/** Files as a remote repository has them, with checksums. */
function published(...trees: Tree[]) {
  const files = Object.entries(Object.assign({}, ...trees) as Tree).flatMap(([path, content]) => {
    const name = path.replace(".repository", "");
    return [
      [name, content],
      [`${name}.sha1`, createHash("sha1").update(content).digest("hex")],
    ];
  });
  return Object.fromEntries(files);
}

/** A repository on loopback. `intercept` answers a request itself by returning something. */
async function serve(
  files: Tree,
  intercept: (request: IncomingMessage, response: ServerResponse) => unknown = () => undefined,
) {
  const requests: IncomingMessage[] = [];
  const server = createServer((request, response) => {
    requests.push(request);
    if (intercept(request, response)) return;
    const content = files[new URL(request.url, "http://127.0.0.1").pathname];
    response.writeHead(content === undefined ? 404 : 200).end(content);
  });
  await new Promise<void>((done) => server.listen(0, "127.0.0.1", done));
  onTestFinished(() => server.close().closeAllConnections());
  const { port } = server.address() as { port: number };
  return {
    server,
    port,
    url: `http://127.0.0.1:${port}`,
    requests,
    count: (path: string) => requests.filter(({ url }) => url === path).length,
  };
}

/** Every repository is mirrored to `url`, so that no test reaches a public one. */
function project(url: string, { body = dependencies(dependency("g:a:1")), settings = "" } = {}) {
  const mirror = `<mirror><id>m</id><mirrorOf>*</mirrorOf><url>${url}</url></mirror>`;
  return folder({
    "pom.xml": pom(body),
    ".home/.m2/settings.xml": `<settings><mirrors>${mirror}</mirrors>${settings}</settings>`,
  });
}

async function resolve(root: string, flags = {}) {
  const { session, project, log } = await loadAt(root, { offline: false, ...flags });
  const found = await session.dependencies(project, "test");
  return { log, names: found.map(({ artifactId, version }) => `${artifactId}:${version}`) };
}

const server = (body: string) => `<servers><server><id>m</id>${body}</server></servers>`;
const repository = (body: string) =>
  `<repositories><repository><id>central</id><url>file:/none</url>${body}</repository></repositories>`;
const stored = (root: string) => readdirSync(join(root, ".repository/g/a/1")).sort();
const A = published(library("g:a:1", { "a.txt": "a" }));

test("downloads parents, BOMs, ranges and jars into Maven's layout, once", async () => {
  const parent = "<parent><groupId>g</groupId><artifactId>parent</artifactId><version>1</version></parent>";
  const bom = `<dependencyManagement>${dependencies(dependency("g:bom:1", "<type>pom</type><scope>import</scope>"))}</dependencyManagement>`;
  const remote = await serve(
    published(
      library("g:parent:1", {}, `<packaging>pom</packaging>${bom}`),
      library("g:bom:1"),
      library("g:a:1", {}, parent + dependencies(dependency("g:b:[1,3)"))),
      library("g:b:2"),
      {
        "/g/b/maven-metadata.xml":
          "<metadata><versioning><versions><version>2</version><version>3</version></versions></versioning></metadata>",
      },
    ),
  );
  const root = project(remote.url, { body: parent + dependencies(dependency("g:a:1")) });
  expect((await resolve(root)).names).toEqual(["a:1", "b:2"]);
  expect(stored(root)).toEqual(["_remote.repositories", "a-1.jar", "a-1.jar.sha1", "a-1.pom", "a-1.pom.sha1"]);
  expect(readFileSync(join(root, ".repository/g/a/1/_remote.repositories"), "utf8")).toBe("a-1.pom>m=\na-1.jar>m=\n");
  await resolve(root);
  expect(remote.requests).toHaveLength(14);
});

test("removes what a killed download left, but not what may still be in progress", async () => {
  const root = project((await serve(A)).url);
  const own = basename(temporaryName(root));
  const killed = own.replace(`-${process.pid}-`, "-99999999-");
  // The old one has the form of release 0.1.0.
  const [elsewhere, old] = [killed.replace(/@.*/, "@far-away.tmp"), "a-1.jar.jarsmith-far-away-1-b.tmp"];
  const version = join(root, ".repository/g/a/1");
  writeTree(version, { [own]: "", [killed]: "", [elsewhere]: "", [old]: "" });
  utimesSync(join(version, old), 1000, 1000);
  await resolve(root);
  expect(stored(root).filter((name) => name.endsWith(".tmp"))).toEqual([own, elsewhere].sort());
});

test("downloads side by side, eight at a time", async () => {
  const ids = Array.from({ length: 20 }, (_, index) => `g:l${index}:1`);
  const files = published(...ids.map((id) => library(id)));
  const held: (() => void)[] = [];
  const remote = await serve(files, ({ url }, response) => {
    if (!url.endsWith(".jar") || held.length >= 8) return false;
    if (held.push(() => response.end(files[url])) === 8) for (const answer of held) answer();
    return true;
  });
  expect(
    (await resolve(project(remote.url, { body: dependencies(...ids.map((id) => dependency(id))) }))).names,
  ).toHaveLength(20);
});

test("takes a snapshot's newest build, and looks again only with -U", async () => {
  const build = (number: number) =>
    published({
      "/g/a/1-SNAPSHOT/maven-metadata.xml": `<metadata><versioning><snapshot><timestamp>20240101.000000</timestamp><buildNumber>${number}</buildNumber></snapshot></versioning></metadata>`,
      [`/g/a/1-SNAPSHOT/a-1-20240101.000000-${number}.pom`]: pom("", "g:a:1-SNAPSHOT"),
      [`/g/a/1-SNAPSHOT/a-1-20240101.000000-${number}.jar`]: `build ${number}`,
    });
  const files = build(1);
  const body =
    repository("<snapshots><updatePolicy>interval:60</updatePolicy></snapshots>") +
    dependencies(dependency("g:a:1-SNAPSHOT"));
  const root = project((await serve(files)).url, { body });
  await resolve(root);
  Object.assign(files, build(2));
  expect((await resolve(root)).names).toEqual(["a:1-20240101.000000-1"]);
  expect((await resolve(root, { updateSnapshots: true })).names).toEqual(["a:1-20240101.000000-2"]);
  expect(readFileSync(join(root, ".repository/g/a/1-SNAPSHOT/a-1-SNAPSHOT.jar"), "utf8")).toBe("build 2");
});

test("reads a file: repository", async () => {
  const remote = folder();
  writeTree(join(remote, "a b"), A);
  expect((await resolve(project(`file://${remote}/a%20b/`))).names).toEqual(["a:1"]);
});

test("404 is a missing dependency, and offline nothing is asked", async () => {
  const remote = await serve({});
  const root = project(remote.url);
  await failure(resolve(root, { offline: true }));
  expect(remote.requests).toEqual([]);
  expect(await failure(resolve(root))).toMatchObject({
    code: "dependency-missing",
    notes: [expect.anything(), expect.stringContaining(remote.url)],
  });
  expect(existsSync(join(root, ".repository"))).toBe(false);
});

test("logs in with a password that Maven encrypted, and explains a 401 without it", async () => {
  const remote = await serve(
    A,
    ({ headers }, response) => headers.authorization !== basic("me:s3cret-é") && response.writeHead(401).end(),
  );
  const root = project(remote.url, {
    settings: server("<username>me</username><password>{1P4hIsYBVHQH/WsLZTZAz7IsrUjIS+xxENwVZg/Eo+U=}</password>"),
  });
  expect((await failure(resolve(root))).code).toBe("password-unreadable");
  writeTree(root, {
    ".home/.m2/settings-security.xml":
      "<settingsSecurity><master>{pXjmKVXJitcHSjXxgE1wztjJhXbQhU/fKQuu652sZrM=}</master></settingsSecurity>",
  });
  expect((await resolve(root)).names).toEqual(["a:1"]);

  const refused = await failure(resolve(project(remote.url.replace("//", "//me:wrong-secret@"))));
  expect(refused).toMatchObject({
    message: expect.stringContaining("401"),
    fix: expect.stringContaining("the id m "),
    location: { line: 4 },
  });
  expect(JSON.stringify(refused)).not.toContain("wrong-secret");
});

test("credentials follow a redirect on the same host only", async () => {
  const other = await serve(A);
  const remote = await serve({}, ({ url }, response) =>
    response.writeHead(302, { location: url.startsWith("/hop") ? other.url + url.slice(4) : `/hop${url}` }).end(),
  );
  const token =
    "<configuration><httpHeaders><property><name>Token</name><value>${env.TOKEN}</value></property></httpHeaders></configuration>";
  await resolve(project(remote.url, { settings: server(`<username>me</username><password>pw</password>${token}`) }), {
    env: { TOKEN: "t" },
  });
  const sent = ({ requests }) => [
    ...new Set(requests.map(({ headers }) => `${headers.authorization} ${headers.token}`)),
  ];
  expect([sent(remote), sent(other)]).toEqual([[`${basic("me:pw")} t`], ["undefined undefined"]]);
});

const FAULTS: [string, (response: ServerResponse) => unknown][] = [
  ["503", (response) => response.writeHead(503).end()],
  [
    "broke off",
    (response) => response.writeHead(200, { "content-length": 999 }).write("part", () => response.destroy()),
  ],
  ["no answer for 400 ms", () => {}],
  ["checksum", (response) => response.end("other bytes")],
];

test.each(FAULTS)(
  "retries after %s, then gives up and leaves no part",
  async (text, fault) => {
    let faults = 4;
    const remote = await serve(A, ({ url }, response) => url === JAR && faults-- > 0 && [fault(response)]);
    const root = project(remote.url, {
      settings: server("<configuration><requestTimeout>400</requestTimeout></configuration>"),
    });
    expect(await failure(resolve(root))).toMatchObject({
      code: "download-failed",
      message: expect.stringContaining(text),
      location: { line: 4 },
    });
    expect(stored(root)).toEqual(["_remote.repositories", "a-1.pom", "a-1.pom.sha1"]);
    await resolve(root);
    expect(remote.count(JAR)).toBe(5);
    expect(readFileSync(join(root, ".repository", JAR))).toEqual(Buffer.from(A[JAR]));
  },
  20_000,
);

test("checksumPolicy decides about a wrong or absent checksum", async () => {
  const policy = (name: string) => ({
    body:
      repository(`<releases><checksumPolicy>${name}</checksumPolicy></releases>`) + dependencies(dependency("g:a:1")),
  });
  const wrong = await serve({ ...A, [JAR]: "other" });
  expect((await resolve(project(wrong.url, policy("warn")))).log.warnings).toMatchObject([{ code: "checksum-wrong" }]);
  const absent = await serve({ ...A, [`${JAR}.sha1`]: undefined });
  expect((await resolve(project(absent.url))).log.notices).toMatchObject([{ code: "checksum-missing" }]);
  expect((await failure(resolve(project(absent.url, policy("fail"))))).message).toContain("no checksum");
});

test("goes through a proxy, unless nonProxyHosts says otherwise", async () => {
  const [proxy, remote] = [await serve(A), await serve(A)];
  const settings = (more: string) =>
    `<proxies><proxy><host>127.0.0.1</host><port>${proxy.port}</port><username>u</username><password>p</password>${more}</proxy></proxies>`;
  await resolve(project(remote.url, { settings: settings("") }));
  expect(proxy.count(remote.url + JAR)).toBe(1);
  expect(proxy.requests[0].headers["proxy-authorization"]).toBe(basic("u:p"));
  await resolve(project(remote.url, { settings: settings("<nonProxyHosts>x|127.*</nonProxyHosts>") }));
  expect(remote.count(JAR)).toBe(1);

  const tunnels: string[] = [];
  proxy.server.on("connect", ({ url }, socket) => tunnels.push(url) && socket.end("HTTP/1.1 407 No\r\n\r\n"));
  expect(
    (await failure(resolve(project(remote.url.replace("http", "https"), { settings: settings("") })))).message,
  ).toContain("407");
  expect(tunnels).toEqual([`127.0.0.1:${remote.port}`]);
});

test("an abort ends a download that hangs", async () => {
  const controller = new AbortController();
  const remote = await serve(
    A,
    ({ url }, response) => url === JAR && [response.write("part", () => controller.abort())],
  );
  const root = project(remote.url);
  await expect(resolve(root, { signal: controller.signal })).rejects.toThrow(/abort/);
  expect(stored(root)).toEqual(["_remote.repositories", "a-1.pom", "a-1.pom.sha1"]);
});
