import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { expect, onTestFinished, test } from "vitest";
import { folder, zip } from "../support/files.ts";
import { has, run } from "../support/tools.ts";
import { command } from "./command.ts";

const HOSTILE = `</script></style>"'><img src=x onerror=alert(1)><script>alert(2)</script>&amp;`;

test.runIf(has("chromium"))("the page keeps names as text, loads nothing, and draws sizes as areas", async () => {
  const [large, small] = ["large.jar", `"><b id=x>small.jar`];
  const root = folder({
    [large]: zip({ [`p${HOSTILE}/a`]: "a".repeat(30_000), "org/kit/b": "b".repeat(30_000) }),
    [small]: zip({ [`p${HOSTILE}/a`]: "other", "lib/c": "c".repeat(20_000) }),
  });
  const flags = ["--compression", "0", "--relocate", "org.kit=app.kit", "--report", "report.html"];
  expect(command(root, "merge", "--output", "app.jar", large, small, ...flags).status).toBe(0);

  const browser = await chromium.launch({
    executablePath: run("which", ["chromium"]).stdout.trim(),
    args: ["--disable-gpu", "--disable-quic"],
  });
  onTestFinished(() => browser.close());
  // Without the page's own policy, which would hide a fault in the escaping.
  const page = await browser.newPage({ bypassCSP: true });
  const events: string[] = [];
  page.on("request", (request) => events.push(request.url()));
  page.on("dialog", (dialog) => events.push("dialog") && dialog.dismiss());
  const address = pathToFileURL(join(root, "report.html")).href;
  await page.goto(address);

  expect(events).toEqual([address]);
  expect(await page.locator("script, img, #x, [src], [href]").count()).toBe(0);
  const cells = (title: string) => page.locator(`.part:has(> summary:text("${title}")) td`).allTextContents();
  expect(await cells("Conflicts")).toEqual([`p${HOSTILE}/a`, large, small]);
  expect(await cells("Relocations")).toEqual(["org.kit", "app.kit", "1"]);
  expect(await page.getByTitle(`p${HOSTILE} in large.jar: 30.0 kB`).count()).toBe(1);

  const area = async (title: string) => {
    const { width = 0, height = 0 } = (await page.getByTitle(title, { exact: true }).boundingBox()) ?? {};
    return width * height;
  };
  expect((await area(`${large}: 60.0 kB`)) / (await area(`${small}: 20.0 kB`))).toBeCloseTo(3, 0);
  const packageRow = page.getByRole("cell", { name: "lib", exact: true });
  expect(await packageRow.isVisible()).toBe(false);
  await page.locator("summary", { hasText: small }).click();
  expect(await packageRow.isVisible()).toBe(true);
});
