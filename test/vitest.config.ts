import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // Tests named *.slow.test.ts drive large real programs; `npm run test:slow` runs them.
    exclude: ["**/*.slow.test.ts", "**/node_modules/**"],
    maxWorkers: "100%",
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
