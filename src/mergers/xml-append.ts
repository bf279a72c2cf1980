import { parseXmlDocument, writeXmlDocument } from "../formats/xml-document.ts";
import type { Merger } from "../plan/plan.ts";
import { locationOf } from "./inputs.ts";

/**
 * Moves the elements below the root of each later copy, named in any letter case, under the first copy's root. The
 * first value of a root attribute wins. An external DTD is never read.
 */
export function xmlAppendMerger(path: string): Merger {
  return {
    name: "xml-append",
    paths: [path],
    accepts: (candidate) => candidate.toLowerCase() === path.toLowerCase(),
    merge(inputs) {
      const [first, ...others] = inputs.map((input) => parseXmlDocument(input.content, locationOf(input)));
      if (!first) return [];
      const { attributes, content } = first.root;
      for (const { root } of others) {
        const isNew = ({ local, uri }: (typeof attributes)[number]): boolean =>
          !attributes.some((known) => known.local === local && known.uri === uri);
        attributes.push(...root.attributes.filter(isNew));
        for (const node of root.content) if (node.kind === "element") content.push(node);
      }
      return [{ path, content: Buffer.from(writeXmlDocument(first)) }];
    },
  };
}
