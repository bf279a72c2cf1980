import { createReadStream, statSync } from "node:fs";
import http, { type IncomingMessage, type OutgoingHttpHeaders } from "node:http";
import https from "node:https";
import type { Readable } from "node:stream";
import { child, childText, listItems, type XmlElement } from "../../formats/xml-element.ts";
import { errorCode } from "../../fs/files.ts";
import { isTrue } from "../model/elements.ts";
import { decryptPassword } from "../settings/passwords.ts";
import type { UserSettings } from "../settings/user-settings.ts";
import { publicUrl, type Remote } from "./remotes.ts";

const TIMEOUT_MS = 60_000;
const MAX_REDIRECTS = 10;
const MAX_RETRY_AFTER_MS = 30_000;
const MAX_TEXT = 4096;
const REDIRECTS = [301, 302, 303, 307, 308];

/** Why a transfer failed. The message holds no secret. */
export class TransferError extends Error {
  /** Whether another attempt may succeed. */
  readonly retryable: boolean;
  readonly retryAfterMs: number;
  readonly fix: string | undefined;
  readonly lacks: string | undefined;

  constructor(
    message: string,
    more: { retryable?: boolean; retryAfterMs?: number; fix?: string; lacks?: string } = {},
  ) {
    super(message);
    this.retryable = more.retryable ?? false;
    this.retryAfterMs = more.retryAfterMs ?? 0;
    this.fix = more.fix;
    this.lacks = more.lacks;
  }
}

/** Reads from `http:`, `https:` and `file:` repositories, with the servers and proxies of settings.xml. */
export class Transport {
  readonly #settings: UserSettings;
  readonly #signal: AbortSignal | undefined;
  /** One for each proxy, so that tunnels are reused. */
  readonly #agents = new Map<XmlElement, http.Agent>();

  constructor(settings: UserSettings, signal: AbortSignal | undefined) {
    this.#settings = settings;
    this.#signal = signal;
  }

  /** A file's content, or undefined if the repository has no such file. */
  async open(remote: Remote, path: string): Promise<Readable | undefined> {
    if (/^file:/i.test(remote.url)) return openFile(remote.url, path);
    const protocol = /^(?!https?:)([a-z][a-z\d+.-]*):/i.exec(remote.url)?.[1];
    if (protocol)
      throw new TransferError("its URL is not an http, https or file URL", { lacks: `${protocol}: repositories` });
    const address = `${remote.url}/${path.split("/").map(encodeURIComponent).join("/").replaceAll("%2B", "+")}`;
    const home = webUrl(address);
    const server = this.#settings.servers.find((item) => childText(item, "id") === remote.id);
    const credentials = this.#credentials(server, home);
    let url = home;
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      // An upgrade to HTTPS on the standard ports is the only change of origin that credentials follow.
      const trusted = url.host === home.host;
      const response = await this.#get(url, trusted ? credentials : {}, timeoutOf(server));
      const status = response.statusCode ?? 0;
      if (status === 200) return response;
      response.on("error", () => {}).resume();
      if (status === 404 || status === 410) return undefined;
      const { location } = response.headers;
      if (!REDIRECTS.includes(status) || !location) throw refusal(response, remote, trusted);
      const next = webUrl(location, url);
      if (url.protocol === "https:" && next.protocol === "http:") {
        throw new TransferError(`it redirects from HTTPS to the unprotected ${publicUrl(next.origin)}`);
      }
      url = next;
    }
    throw new TransferError(`it redirects more than ${MAX_REDIRECTS} times`);
  }

  /** The start of a small text file. */
  async text(remote: Remote, path: string): Promise<string | undefined> {
    const body = await this.open(remote, path);
    if (!body) return undefined;
    let text = "";
    try {
      for await (const chunk of body) {
        text += chunk;
        if (text.length > MAX_TEXT) break;
      }
    } catch (error) {
      throw new TransferError(`the transfer broke off (${errorCode(error)})`, { retryable: true });
    }
    return text;
  }

  #credentials(server: XmlElement | undefined, url: URL): OutgoingHttpHeaders {
    const listed = listItems(child(server, "configuration"), "httpHeaders");
    const headers = listed.map((header) => [childText(header, "name") ?? "", childText(header, "value") ?? ""]);
    const inUrl = url.username ? basic(percentDecoded(url.username), percentDecoded(url.password)) : undefined;
    const authorization = this.#login(server) ?? inUrl;
    return { ...(authorization && { authorization }), ...Object.fromEntries(headers) };
  }

  #login(holder: XmlElement | undefined): string | undefined {
    const [username, password] = [childText(holder, "username"), child(holder, "password")];
    if (username === undefined && !password) return undefined;
    return basic(username ?? "", password ? decryptPassword(password, this.#settings.securityFile) : "");
  }

  async #get(url: URL, credentials: OutgoingHttpHeaders, timeout: number): Promise<IncomingMessage> {
    const options: https.RequestOptions = {
      hostname: url.hostname.replace(/^\[|\]$/g, ""),
      port: url.port,
      path: url.pathname + url.search,
      headers: { "user-agent": "jarsmith", ...credentials },
    };
    const route = await this.#throughProxy(url, options, timeout);
    return new Promise<IncomingMessage>((resolve, reject) => {
      let response: IncomingMessage | undefined;
      const request = (url.protocol === "https:" ? https : http).get({ ...route, timeout, signal: this.#signal });
      const giveUp = (): void => {
        const error = new Error(`no answer for ${timeout} ms`);
        reject(error);
        (response ?? request).destroy(error);
      };
      // A tunnel that never opens gives the request no socket to time out.
      const opening = setTimeout(giveUp, timeout);
      request.on("timeout", giveUp);
      request.on("close", () => clearTimeout(opening));
      request.on("error", reject);
      request.on("response", (message) => {
        clearTimeout(opening);
        response = message;
        resolve(message);
      });
    }).catch((error: unknown) => {
      const code = errorCode(error);
      const untrusted = /CERT|SIGNATURE/.test(code);
      const fix = untrusted ? "Point NODE_EXTRA_CA_CERTS at a PEM file with the certificate's authority." : undefined;
      throw new TransferError(`the request failed (${code})`, {
        retryable: !untrusted && !code.startsWith("ERR_"),
        fix,
      });
    });
  }

  async #throughProxy(url: URL, options: https.RequestOptions, timeout: number): Promise<https.RequestOptions> {
    const proxy = proxyFor(url, this.#settings.proxies);
    if (!proxy) return options;
    const [hostname, port] = [childText(proxy, "host") ?? "", childText(proxy, "port") || "8080"];
    const login = this.#login(proxy);
    const headers = login ? { "proxy-authorization": login } : {};
    if (url.protocol === "http:") {
      const path = url.origin + options.path;
      return { hostname, port, path, headers: { ...options.headers, host: url.host, ...headers } };
    }
    const { HttpsProxyAgent } = await import("https-proxy-agent");
    const settings = { headers, timeout, signal: this.#signal, keepAlive: true };
    const agent = this.#agents.get(proxy) ?? new HttpsProxyAgent(webUrl(`http://${hostname}:${port}`), settings);
    this.#agents.set(proxy, agent);
    // Without the protocol the agent files an idle tunnel under another name, and never finds it again.
    return { ...options, protocol: url.protocol, agent };
  }
}

function percentDecoded(text: string): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());
}

function openFile(url: string, path: string): Readable | undefined {
  const folder = percentDecoded(url.replace(/^file:(?:\/\/(?:localhost(?=\/))?)?(?:\/(?=[a-z]:))?/i, ""));
  const file = `${folder}/${path}`;
  try {
    return statSync(file).isFile() ? createReadStream(file) : undefined;
  } catch (error) {
    if (["ENOENT", "ENOTDIR"].includes(errorCode(error))) return undefined;
    throw new TransferError(`it cannot be read (${errorCode(error)})`);
  }
}

function webUrl(address: string, base?: URL): URL {
  const url = URL.canParse(address, base?.href) ? new URL(address, base) : undefined;
  if (url?.protocol === "http:" || url?.protocol === "https:") return url;
  throw new TransferError(base ? "it redirects to no web address" : "its URL is not a valid http, https or file URL");
}

function basic(username: string, password: string): string {
  return `Basic ${Buffer.from(`${username}:${password}`).toString("base64")}`;
}

function timeoutOf(server: XmlElement | undefined): number {
  const configuration = child(server, "configuration");
  const wagon = childText(child(child(configuration, "httpConfiguration"), "all"), "readTimeout");
  const given = Number(childText(configuration, "requestTimeout") ?? wagon ?? childText(configuration, "timeout"));
  return given > 0 ? Math.min(given, 2 ** 31 - 1) : TIMEOUT_MS;
}

function proxyFor(url: URL, proxies: readonly XmlElement[]): XmlElement | undefined {
  const usable = proxies.filter((proxy) => {
    const bypassed = (childText(proxy, "nonProxyHosts") ?? "").split(/[|,]/).some((pattern) => {
      const source = pattern.trim().replace(/[^\w*]/g, "\\$&");
      return new RegExp(`^${source.replace(/\*+/g, ".*")}$`, "i").test(url.hostname);
    });
    return isTrue(childText(proxy, "active") ?? "true") && !bypassed;
  });
  const serving = (protocol: string): XmlElement | undefined =>
    usable.find((proxy) => `${childText(proxy, "protocol") ?? "http"}:`.toLowerCase() === protocol);
  return serving(url.protocol) ?? serving("http:");
}

function refusal({ statusCode: status = 0, headers }: IncomingMessage, { id }: Remote, atHome: boolean): TransferError {
  const message = `the server answered ${status} ${http.STATUS_CODES[status] ?? ""}`.trim();
  if (status === 407) return new TransferError(message, { fix: "Check the <proxy> login in settings.xml." });
  if (status === 401 || status === 403) {
    const fix = atHome
      ? `Check the username and password of the <server> with the id ${id} in settings.xml.`
      : "The repository redirected to another host, which gets no credentials. Use that host's URL.";
    return new TransferError(message, { fix });
  }
  const retryAfterMs = Math.min((Number(headers["retry-after"]) || 0) * 1000, MAX_RETRY_AFTER_MS);
  return new TransferError(message, { retryable: status >= 500 || status === 408 || status === 429, retryAfterMs });
}
