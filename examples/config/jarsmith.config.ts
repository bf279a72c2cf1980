// A distribution for each environment, without a POM: run `jarsmith build` in this folder.
import { defineConfig } from "jarsmith";

const version = "1.0";

export default defineConfig({
  archives: [
    {
      output: [`target/greeter-${version}.zip`, `target/greeter-${version}.tar.gz`],
      into: "greeter",
      inputs: [
        { from: "bin", into: "bin", fileMode: "755", lineEndings: "lf" },
        { from: "conf", into: "conf", filter: true },
      ],
      filtering: { properties: { version } },
      environments: {
        qa: { propertyFiles: ["env/qa.properties"] },
        prod: { propertyFiles: ["env/prod.properties"] },
      },
    },
  ],
});
