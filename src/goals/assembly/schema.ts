import { BuildError } from "../../diagnostics/diagnostic.ts";
import { nearest } from "../../diagnostics/nearest.ts";
import type { XmlElement } from "../../formats/xml-element.ts";

const PATTERNS = "includes excludes";
const PLACEMENT = `outputDirectory fileMode directoryMode ${PATTERNS}`;
const CONTENT = "moduleSets fileSets files dependencySets repositories containerDescriptorHandlers";

/** The children of each block, in any schema version from 1.0.0 to 2.2.0. What is in neither table is text. */
const BLOCKS = new Map(
  Object.entries({
    assembly: `id formats includeBaseDirectory baseDirectory includeSiteDirectory componentDescriptors ${CONTENT}`,
    component: CONTENT,
    fileSet: `${PLACEMENT} directory useDefaultExcludes useStrictFiltering filtered lineEnding nonFilteredFileExtensions`,
    file: "source sources outputDirectory destName fileMode lineEnding filtered",
    dependencySet: `${PLACEMENT} useStrictFiltering useDefaultExcludes outputFileNameMapping unpack unpackOptions scope
      useProjectArtifact useProjectAttachments useTransitiveDependencies useTransitiveFiltering`,
    unpackOptions: `${PATTERNS} filtered nonFilteredFileExtensions lineEnding useDefaultExcludes encoding`,
    moduleSet: `${PATTERNS} useAllReactorProjects includeSubModules sources binaries`,
    "moduleSet/sources": `${PLACEMENT} useDefaultExcludes useStrictFiltering fileSets includeModuleDirectory
      excludeSubModuleDirectories outputDirectoryMapping`,
    binaries: `${PLACEMENT} useDefaultExcludes useStrictFiltering attachmentClassifier includeDependencies
      dependencySets unpack unpackOptions outputFileNameMapping`,
    repository: `${PLACEMENT} useDefaultExcludes useStrictFiltering includeMetadata groupVersionAlignments scope`,
    groupVersionAlignment: "id version excludes",
    containerDescriptorHandler: "handlerName configuration",
    configuration: "filePattern outputPath commentChars",
  }).map(([name, children]) => [name, children.split(/\s+/)]),
);

const LISTS = `formats includes excludes sources files fileSets dependencySets moduleSets repositories
  componentDescriptors containerDescriptorHandlers groupVersionAlignments nonFilteredFileExtensions`.split(/\s+/);

function invalid({ file, line }: XmlElement, message: string, fix: string): BuildError {
  return new BuildError({ code: "descriptor-invalid", message, location: { file, line }, fix });
}

/** Refuses unknown and repeated elements. `kind` is what the element stands for: `assembly` or `component`. */
export function checkSchema(element: XmlElement, kind: string): void {
  const isList = LISTS.includes(kind);
  const allowed = isList ? [kind.replace(/ies$/, "ys").slice(0, -1)] : (BLOCKS.get(kind) ?? []);
  const seen = new Set<string>();
  for (const child of element.children) {
    if (!allowed.includes(child.name)) {
      const suggestion = nearest(child.name, allowed);
      const expected = allowed.length > 0 ? `one of ${allowed.join(", ")}` : "text";
      const fix = suggestion ? `Did you mean <${suggestion}>?` : `Remove it: <${element.name}> takes ${expected}.`;
      throw invalid(child, `Unknown element <${child.name}> in <${element.name}>`, fix);
    }
    if (!isList && seen.has(child.name)) {
      throw invalid(child, `<${child.name}> occurs twice in <${element.name}>`, "Join the two, or remove one.");
    }
    seen.add(child.name);
    const qualified = `${kind}/${child.name}`;
    checkSchema(child, BLOCKS.has(qualified) ? qualified : child.name);
  }
  if (allowed.length > 0 && element.text !== "") {
    const fix = `Put it inside an element such as <${allowed[0]}>.`;
    throw invalid(element, `<${element.name}> holds text where it takes elements`, fix);
  }
}

/** Checks a whole document. Its namespace is free, because no element has changed its meaning. */
export function checkDocument(root: XmlElement, kind: "assembly" | "component"): XmlElement {
  if (root.name !== kind) {
    throw invalid(root, `The root element is <${root.name}>, not <${kind}>`, `Name a file that holds an <${kind}>.`);
  }
  checkSchema(root, kind);
  return root;
}
