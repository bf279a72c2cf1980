import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { join } from "node:path";
import { onTestFinished, vi } from "vitest";
import { folder, writeTree } from "../support/files.ts";

export const NGINX = "/usr/sbin/nginx";

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** nginx with WebDAV on loopback, until the test ends. */
export async function startRemoteCache() {
  const root = folder({ "store/": "" });
  const port = await freePort();
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((name) => `${name}_temp_path ${name};`);
  const config = `daemon off; master_process off; pid nginx.pid; events {}
    http {
      ${temporary.join(" ")}
      log_format short "$request_method $status $uri";
      access_log access.log short;
      server { listen 127.0.0.1:${port}; root store; dav_methods PUT; create_full_put_path on; client_max_body_size 0; }
    }`;
  writeTree(root, { "nginx.conf": config });
  const nginx = spawn(NGINX, ["-p", root, "-c", "nginx.conf", "-e", "error.log"], { stdio: "inherit" });
  const exited = once(nginx, "exit");
  onTestFinished(async () => {
    nginx.kill();
    await exited;
  });
  const url = `http://127.0.0.1:${port}`;
  await vi.waitFor(() => fetch(url), { timeout: 20_000, interval: 100 });
  return { url, requests: () => readFileSync(join(root, "access.log"), "utf8") };
}
