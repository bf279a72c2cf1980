import { defineConfig } from "vitest/config";

export default defineConfig({
  test: { include: ["test/**/*.slow.test.ts"], maxWorkers: "100%", testTimeout: 600_000, hookTimeout: 600_000 },
});
