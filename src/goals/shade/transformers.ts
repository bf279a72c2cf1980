import { readFileSync, statSync } from "node:fs";
import { BuildError } from "../../diagnostics/diagnostic.ts";
import { nearest } from "../../diagnostics/nearest.ts";
import { charsetNamed } from "../../formats/encodings.ts";
import { Attributes } from "../../formats/manifest.ts";
import { appendMerger, resourceBundleMerger } from "../../mergers/append.ts";
import { dropMerger } from "../../mergers/drop.ts";
import { shadeGroovyModulesMerger } from "../../mergers/groovy-modules.ts";
import { includeMerger } from "../../mergers/include.ts";
import { dropLicensesMerger } from "../../mergers/licenses.ts";
import type { ManifestEdits } from "../../mergers/manifest.ts";
import { noticesMerger } from "../../mergers/notices.ts";
import { ordinalPropertiesMerger } from "../../mergers/ordinal-properties.ts";
import { mavenPluginMerger, plexusComponentsMerger } from "../../mergers/plexus.ts";
import { servicesMerger } from "../../mergers/services.ts";
import { sisuIndexMerger } from "../../mergers/sisu-index.ts";
import { xmlAppendMerger } from "../../mergers/xml-append.ts";
import type { Merger } from "../../plan/plan.ts";
import type { GoalContext } from "../goal.ts";
import type { Settings } from "../settings.ts";
import { rememberingInputs, rememberingPaths } from "./remembering.ts";
import type { Variant } from "./variants.ts";

const PACKAGE = "org.apache.maven.plugins.shade.resource.";
const MANIFEST = `${PACKAGE}ManifestResourceTransformer`;
const NOTICE_TEXTS = [
  "projectName",
  "preamble1",
  "preamble2",
  "preamble3",
  "organizationName",
  "organizationURL",
  "inceptionYear",
  "copyright",
] as const;

/** The settings that it takes, and its merger. A transformer that names no file has none. */
type Transformer = readonly [settings: string, create: (block: Settings, context: GoalContext) => Merger | undefined];

function withText(block: Settings, name: string, create: (value: string) => Merger | undefined): Merger | undefined {
  const value = block.text(name);
  return value === undefined ? undefined : create(value);
}

function include(block: Settings, { log }: GoalContext): Merger | undefined {
  const file = block.path("file");
  if (file && statSync(file, { throwIfNoEntry: false })?.isFile()) {
    return includeMerger(block.required("resource"), readFileSync(file));
  }
  const message = `IncludeResourceTransformer adds nothing, since ${file ?? "its <file>"} is missing`;
  log.notice({ code: "shade-include-missing", message, location: block.location });
  return undefined;
}

function notices(block: Settings): Merger {
  const encoding = block.text("encoding");
  return noticesMerger({
    ...Object.fromEntries(NOTICE_TEXTS.map((name) => [name, block.text(name)])),
    addHeader: block.flag("addHeader", true),
    charset: encoding && charsetNamed(encoding, block.block("encoding").location),
  });
}

function properties(preset: { path?: string; ordinalKey?: string; defaultOrdinal?: number }): Transformer {
  const create = (block: Settings): Merger | undefined => {
    const path = block.text("resource") ?? preset.path;
    if (path === undefined) return undefined;
    const merger = ordinalPropertiesMerger({
      path,
      ordinalKey: block.text("ordinalKey") ?? preset.ordinalKey,
      defaultOrdinal: block.integer("defaultOrdinal") ?? preset.defaultOrdinal,
      reverseOrder: block.flag("reverseOrder", false),
      alreadyMergedKey: block.text("alreadyMergedKey"),
    });
    return rememberingInputs(merger);
  };
  return ["resource ordinalKey defaultOrdinal reverseOrder alreadyMergedKey", create];
}

function groovy(block: Settings): Merger {
  const [moduleName, moduleVersion] = [block.text("extModuleName"), block.text("extModuleVersion")];
  return rememberingInputs(shadeGroovyModulesMerger({ moduleName, moduleVersion }));
}

const TRANSFORMERS = new Map(
  Object.entries<Transformer>({
    ServicesResourceTransformer: [
      "",
      (_, { options }) => rememberingPaths(servicesMerger({ excludes: [], mavenExact: options.mavenExact }), "\n"),
    ],
    AppendingTransformer: ["resource", (block) => withText(block, "resource", appendMerger)],
    XmlAppendingTransformer: ["resource ignoreDtd", (block) => withText(block, "resource", xmlAppendMerger)],
    ResourceBundleAppendingTransformer: [
      "basename",
      (block) => withText(block, "basename", (basename) => rememberingPaths(resourceBundleMerger(basename))),
    ],
    ApacheLicenseResourceTransformer: ["", dropLicensesMerger],
    ApacheNoticeResourceTransformer: [`${NOTICE_TEXTS.join(" ")} addHeader encoding`, notices],
    DontIncludeResourceTransformer: [
      "resource resources",
      (block) => dropMerger([block.text("resource") ?? "", ...block.list("resources")]),
    ],
    IncludeResourceTransformer: ["resource file", include],
    ComponentsXmlResourceTransformer: ["", () => plexusComponentsMerger()],
    PluginXmlResourceTransformer: ["", mavenPluginMerger],
    GroovyResourceTransformer: ["extModuleName extModuleVersion", groovy],
    SisuIndexResourceTransformer: ["", (_, { options }) => sisuIndexMerger(options)],
    "properties.PropertiesTransformer": properties({}),
    "properties.OpenWebBeansPropertiesTransformer": properties({
      path: "META-INF/openwebbeans/openwebbeans.properties",
      ordinalKey: "configuration.ordinal",
      defaultOrdinal: 100,
    }),
    "properties.MicroprofileConfigTransformer": properties({ ordinalKey: "config_ordinal", defaultOrdinal: 1000 }),
  }).map(([name, transformer]) => [PACKAGE + name, transformer]),
);

function classOf(block: Settings, { session, project }: GoalContext): string {
  return session.evaluate(project, block.element?.attributes.implementation ?? "").trim();
}

function refusal(block: Settings, className: string): BuildError {
  const known = [MANIFEST, ...TRANSFORMERS.keys()];
  const simple = (name: string): string => name.slice(name.lastIndexOf(".") + 1);
  const meant = className.startsWith(PACKAGE) || !className.includes(".") ? simple(className) : "";
  const close = meant && nearest(meant, known.map(simple));
  return new BuildError({
    code: "transformer-unsupported",
    message: className
      ? `jarsmith cannot run the transformer ${className}, which is not one of Shade's own`
      : `<${block.name}> names no class in an "implementation" attribute`,
    location: block.location,
    fix: close
      ? `Did you mean ${known.find((name) => simple(name) === close)}?`
      : "--smart-merge merges Spring's, Log4j's and Groovy's files without it.",
    lacks: className ? `transformer ${simple(className)}` : undefined,
  });
}

function manifestEdits(block: Settings): ManifestEdits {
  const check = new Attributes();
  for (const entry of block.blocks("manifestEntries")) check.set(entry.name, entry.value ?? "", entry.location);
  const mainClass = block.text("mainClass");
  check.set("Main-Class", mainClass ?? "", block.block("mainClass").location);
  return { mainClass, entries: block.map("manifestEntries"), relocatedHeaders: block.list("additionalAttributes") };
}

export interface Transformers {
  readonly mergers: readonly Merger[];
  /** The last manifest transformer for this jar, or else the last for any. It is one object for each transformer. */
  manifestFor(variant: Variant): ManifestEdits | undefined;
}

export function readTransformers(context: GoalContext): Transformers {
  const mergers: Merger[] = [];
  const manifests = new Map<string | undefined, ManifestEdits>();
  for (const block of context.settings.blocks("transformers")) {
    const className = classOf(block, context);
    if (className === MANIFEST) {
      block.allow(["mainClass", "manifestEntries", "additionalAttributes", "forShade"]);
      manifests.set(block.text("forShade")?.toLowerCase(), manifestEdits(block));
      continue;
    }
    const [names, create] = TRANSFORMERS.get(className) ?? [];
    if (names === undefined || !create) throw refusal(block, className);
    const merger = create(block.allow(names.split(" ")), context);
    if (merger) mergers.push(merger);
  }
  return { mergers, manifestFor: (variant) => manifests.get(variant.name) ?? manifests.get(undefined) };
}
