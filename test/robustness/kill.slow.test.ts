import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { folder } from "../support/files.ts";
import { start } from "./builds.ts";
import { editedRelease, mishap } from "./release.ts";

const LONG = { timeout: 600_000 };

test("a build is killed before each of its changes to the disk in turn", LONG, async () => {
  const release = editedRelease();
  const file = join(folder(), "count");
  await start(release.root, mishap({ action: "count", count: 0, file })).ended;
  const changes = Number(readFileSync(file, "utf8"));
  expect(changes).toBeGreaterThan(20);
  let killed = 0;
  for (let count = 1; count <= changes; count++) {
    release.rewind();
    if ((await start(release.root, mishap({ action: "kill", count })).ended).status === "SIGKILL") killed++;
    release.expectWhole();
    release.expectRecovery();
  }
  expect(killed).toBeGreaterThan(20);
});

test("builds are killed one after another at seeded moments, inside the kernel too", LONG, async () => {
  const release = editedRelease();
  const began = performance.now();
  release.expectRecovery();
  const duration = performance.now() - began;
  const percentages = fc.array(fc.integer({ min: 40, max: 100 }), { minLength: 3, maxLength: 3 });
  for (const moments of fc.sample(percentages, { seed: 9, numRuns: 3 })) {
    release.rewind();
    for (const percent of moments) {
      const { child, ended } = start(release.root);
      setTimeout(() => child.kill("SIGKILL"), (duration * percent) / 100);
      await ended;
      release.expectWhole();
    }
    release.expectRecovery();
  }
});
