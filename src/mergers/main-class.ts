import { peekHeader } from "../formats/manifest.ts";
import type { Merger } from "../plan/plan.ts";

/** Shade moves the main class and keeps its old name in the manifest. That stays so, but is pointed out. */
export function notingMovedMainClass(manifests: Merger): Merger {
  return {
    ...manifests,
    merge(inputs, context) {
      const { relocator, log } = context;
      const files = manifests.merge(inputs, context);
      const name = files[0] && relocator.rules.length > 0 ? peekHeader(files[0].content, "Main-Class") : undefined;
      if (!name) return files;
      const moved = relocator.className(name);
      // Where a target lies inside its pattern, the name may be the new one already.
      const isInTarget = relocator.rules.some(({ to }) => to !== "" && name.replaceAll(".", "/").startsWith(to));
      if (moved !== name && !isInTarget) {
        log.notice({
          code: "main-class-relocated",
          message: `java -jar will not start the result: its Main-Class ${name} is relocated`,
          fix: `Name ${moved} as the main class, or exclude it from the relocation.`,
        });
      }
      return files;
    },
  };
}
