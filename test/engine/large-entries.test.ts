import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folder, unzip, zip } from "../support/files.ts";
import { jarsmithWithMaven } from "../support/project.ts";

const noise = (seed: string, size: number) => createHash("shake256", { outputLength: size }).update(seed).digest();

test.each(["native", "portable"])(
  "large entries that many archives share are whole in each, on the %s kernel",
  (kernel) => {
    const nested = zip({ "n.bin": noise("nested", 400_000) }, 0);
    const shared = {
      "a.hex": noise("a", 200_000).toString("hex"),
      "small.txt": "s",
      "b.hex": noise("b", 200_000).toString("hex"),
    };
    const names = ["one", "two", "three", "four", "five"];
    const archives = names.map((name) => ({
      output: `out/${name}.zip`,
      // The first entry's size differs, so the shared ones lie elsewhere in each archive.
      inputs: [`own/${name}`, { from: "base.zip", unpack: true }, "site"],
    }));
    const root = folder({
      "jarsmith.config.json": JSON.stringify({ archives }),
      "base.zip": zip(shared),
      "site/lib/nested.jar": nested,
      "site/loose.bin": noise("loose", 150_000),
      ...Object.fromEntries(names.map((name, at) => [`own/${name}/own.bin`, noise(name, 140_000 + at)])),
    });
    const { status, output } = jarsmithWithMaven(root, ["build", "--threads", "2"], { JARSMITH_KERNEL: kernel });
    expect(status, output).toBe(0);
    const digest = (content: string | Uint8Array) => createHash("sha1").update(content).digest("hex");
    for (const name of names) {
      const entries = unzip(join(root, `out/${name}.zip`));
      const expected = {
        ...shared,
        "lib/nested.jar": nested,
        "loose.bin": noise("loose", 150_000),
        "own.bin": readFileSync(join(root, `own/${name}/own.bin`)),
      };
      for (const [path, content] of Object.entries(expected))
        expect(digest(entries[path]), `${name}: ${path}`).toBe(digest(content));
    }
  },
);
