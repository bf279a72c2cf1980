import { join, resolve } from "node:path";
import { BuildError, type Log } from "../../diagnostics/diagnostic.ts";
import { noteDamagedValues, parseXml } from "../../formats/xml.ts";
import { childText, listItems, type XmlElement } from "../../formats/xml-element.ts";
import { readIfPresent } from "../../fs/files.ts";
import { isTrue, listTexts, locationOf } from "../model/elements.ts";
import { Interpolator } from "../model/interpolation.ts";
import type { MavenRequest } from "../session.ts";

/** The user's settings.xml laid over Maven's own, and the flags that override them. */
export interface UserSettings {
  readonly localRepository: string;
  readonly offline: boolean;
  readonly profiles: readonly XmlElement[];
  readonly activeProfiles: readonly string[];
  readonly mirrors: readonly XmlElement[];
  readonly servers: readonly XmlElement[];
  readonly proxies: readonly XmlElement[];
  /** Holds the master password. */
  readonly securityFile: string;
}

export function loadUserSettings(
  request: MavenRequest,
  property: (name: string) => string | undefined,
  log: Log,
): UserSettings {
  const home = join(property("user.home") ?? "", ".m2");
  const interpolator = new Interpolator((name) => {
    const text = property(name);
    return text === undefined ? undefined : { text };
  });
  const read = (named: string | undefined, usual: () => string | undefined): XmlElement[] => {
    const file = named === undefined ? usual() : resolve(request.cwd, named);
    const root = file === undefined ? undefined : readSettingsFile(file, named !== undefined);
    if (root) noteDamagedValues(root, log);
    return root ? [interpolator.tree(root)] : [];
  };
  const installed = (): string | undefined => {
    const mavenHome = property("maven.home");
    return mavenHome && join(mavenHome, "conf/settings.xml");
  };
  const files = [
    ...read(request.settingsFile, () => join(home, "settings.xml")),
    ...read(request.globalSettingsFile, installed),
  ];

  const text = (name: string): string | undefined => files.map((file) => childText(file, name)).find(Boolean);
  const items = (name: string): XmlElement[] => {
    const [user = [], global = []] = files.map((file) => listItems(file, name));
    return [...user, ...global.filter((item) => !user.some((own) => childText(own, "id") === childText(item, "id")))];
  };
  const localRepository = property("maven.repo.local") || text("localRepository") || join(home, "repository");
  const security = property("settings.security");
  return {
    localRepository: resolve(request.cwd, localRepository),
    offline: request.offline || isTrue(text("offline")),
    profiles: items("profiles"),
    activeProfiles: files.flatMap((file) => listTexts(file, "activeProfiles")),
    mirrors: items("mirrors"),
    servers: items("servers"),
    proxies: items("proxies"),
    securityFile: security ? resolve(request.cwd, security) : join(home, "settings-security.xml"),
  };
}

function readSettingsFile(file: string, required: boolean): XmlElement | undefined {
  const bytes = readIfPresent(file);
  if (!bytes && !required) return undefined;
  if (!bytes) throw new BuildError({ code: "settings-invalid", message: `The settings file ${file} does not exist` });
  const root = parseSettings(bytes, file);
  if (root.name === "settings") return root;
  const message = `A settings file starts with <settings>, not <${root.name}>`;
  throw new BuildError({ code: "settings-invalid", message, location: locationOf(root) });
}

/** The usual message quotes the faulty text, which here is often a password with an `&` or `<` in it. */
function parseSettings(bytes: Uint8Array, file: string): XmlElement {
  try {
    return parseXml(bytes, file);
  } catch (error) {
    if (!(error instanceof BuildError) || error.diagnostic.code !== "xml-malformed") throw error;
    if (bytes.length === 0) throw new BuildError({ ...error.diagnostic, message: "The settings file is empty" });
    const fix = "Check the tags on this line, and write & as &amp; and < as &lt; in values.";
    throw new BuildError({ ...error.diagnostic, message: "Malformed XML in the settings file", fix });
  }
}
