import { charsetNamed, decodeText } from "../formats/encodings.ts";
import { compileGlobs } from "../formats/glob.ts";
import { appendEachMerger, resourceBundleMerger } from "../mergers/append.ts";
import { dropMerger } from "../mergers/drop.ts";
import { groovyModulesMerger } from "../mergers/groovy-modules.ts";
import { mergeHocon } from "../mergers/hocon.ts";
import { includeMerger } from "../mergers/include.ts";
import { byPath } from "../mergers/inputs.ts";
import { dropLicensesMerger, licensesMerger } from "../mergers/licenses.ts";
import { log4jPluginsMerger } from "../mergers/log4j-plugins.ts";
import { noticesMerger } from "../mergers/notices.ts";
import { ordinalPropertiesMerger } from "../mergers/ordinal-properties.ts";
import { mavenPluginMerger, plexusComponentsMerger } from "../mergers/plexus.ts";
import { propertiesMerger } from "../mergers/properties.ts";
import { registrationsMerger } from "../mergers/registrations.ts";
import { servicesMerger } from "../mergers/services.ts";
import { sisuIndexMerger } from "../mergers/sisu-index.ts";
import { xmlAppendMerger } from "../mergers/xml-append.ts";
import type { MergedFile, MergeInput, Merger } from "../plan/plan.ts";
import { readNamedFile } from "./find-inputs.ts";
import type { Place } from "./place.ts";
import type { ArchiveConfig, BuiltInMerger, CustomMerger, MergerContext, MergerFile, MergerResult } from "./types.ts";
import { bytesOf, callUserCode, wrongResult } from "./user-code.ts";

function hoconMerger(paths: readonly string[]): Merger {
  return {
    name: "hocon",
    paths,
    merge: (inputs, { relocator }) =>
      Array.from(byPath(inputs), ([path, copies]) => ({ path, content: mergeHocon(copies, relocator) })),
  };
}

function springMerger(): Merger {
  const all = registrationsMerger({ smartMerge: true });
  return { ...all, name: "spring", paths: all.paths.filter((path) => path.startsWith("META-INF/spring")) };
}

function builtIn(merger: BuiltInMerger, place: Place, mavenExact: boolean): Merger {
  const charset = "encoding" in merger && merger.encoding ? charsetNamed(merger.encoding) : undefined;
  switch (merger.type) {
    case "services":
      return servicesMerger({ ...merger, mavenExact });
    case "append":
      return appendEachMerger(merger.paths, merger.separator);
    case "xml-append":
      return xmlAppendMerger(merger.path);
    case "resource-bundle":
      return resourceBundleMerger(merger.basename);
    case "hocon":
      return hoconMerger(merger.paths);
    case "properties":
      return propertiesMerger({ ...merger, charset });
    case "ordinal-properties":
      return ordinalPropertiesMerger(merger);
    case "licenses": {
      const own = merger.ownLicenseFile && readNamedFile(merger.ownLicenseFile, place.at("ownLicenseFile"));
      return licensesMerger({ ...merger, ownLicense: own && decodeText(own) });
    }
    case "notices":
      return noticesMerger({ ...merger, charset });
    case "groovy-modules":
      return groovyModulesMerger(merger);
    case "plexus-components":
      return plexusComponentsMerger(merger);
    case "include":
      return includeMerger(merger.path, readNamedFile(merger.file, place.at("file")));
    case "drop":
      return dropMerger(merger.suffixes);
    case "spring":
      return springMerger();
    case "log4j-plugins":
      return log4jPluginsMerger();
    case "maven-plugin":
      return mavenPluginMerger();
    case "sisu-index":
      return sisuIndexMerger({ mavenExact });
    case "drop-licenses":
      return dropLicensesMerger();
  }
}

function publicFile({ path, source, content }: MergeInput): MergerFile {
  return {
    path,
    source,
    content: Buffer.from(content),
    get text(): string {
      return decodeText(content);
    },
  };
}

function custom(merger: CustomMerger, place: Place): Merger {
  const what = `The merger "${merger.name}"`;
  const fix = "Return a list of { path, content }, each with a path of its own, and text or bytes.";
  return {
    name: merger.name,
    paths: merger.paths,
    merge(inputs, { relocator, log }): MergedFile[] {
      if (inputs.length === 0) return [];
      const context: MergerContext = {
        relocateClass: (name) => relocator.className(name),
        relocatePath: (path) => relocator.path(path),
        warn: (message) => log.warn({ code: "merger-warning", message: `${what}: ${message}` }),
      };
      const results: unknown = callUserCode(what, place, () => merger.merge(inputs.map(publicFile), context));
      if (!Array.isArray(results)) throw wrongResult(what, place, "no list", fix);
      const paths = new Set<string>();
      return Array.from(results, (result?: Partial<MergerResult>) => {
        const [path, content] = [result?.path, bytesOf(result?.content)];
        if (typeof path !== "string" || path === "") throw wrongResult(what, place, "a file with no path", fix);
        if (!content) throw wrongResult(what, place, `${path} with no content`, fix);
        if (paths.has(path)) throw wrongResult(what, place, `${path} twice`, fix);
        paths.add(path);
        return { path, content };
      });
    },
  };
}

export function configuredMergers({ mergers = [], mavenExact = false }: ArchiveConfig, place: Place): Merger[] {
  return mergers.map((given, index) => {
    const at = place.at("mergers", index);
    return at.errorContext(() => {
      const merger = "merge" in given ? custom(given, at) : builtIn(given, at, mavenExact);
      // Compiles the globs now, so that an error can name the setting.
      compileGlobs(merger.paths);
      return merger;
    });
  });
}
