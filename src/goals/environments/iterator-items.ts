import { javaRegExp } from "../../formats/java-regexp.ts";
import type { Settings } from "../settings.ts";
import { subfolders } from "./subfolders.ts";

export const ITEM_SOURCES = ["itemsWithProperties", "content", "items", "folder"];

export interface Item {
  readonly name: string;
  readonly properties: ReadonlyMap<string, string>;
}

/** Maven reads properties as `<key>value</key>`, or as `<property>` with `<name>` and `<value>`. */
function itemWithProperties(block: Settings): Item {
  block.allow(["name", "properties"]);
  const properties = block
    .blocks("properties")
    .map((one): [string, string] =>
      one.has("name") ? [one.required("name"), one.text("value") ?? ""] : [one.name, one.value ?? ""],
    );
  return { name: block.required("name"), properties: new Map(properties) };
}

function contentNames(settings: Settings): string[] {
  const content = settings.text("content") ?? "";
  const delimiter = javaRegExp(settings.text("delimiter") ?? ",", { global: true });
  const names: string[] = [];
  let start = 0;
  // Unlike Java's, JavaScript's `split` would add what the delimiter's groups capture.
  for (const match of content.matchAll(delimiter)) {
    names.push(content.slice(start, match.index));
    start = match.index + match[0].length;
  }
  return [...names, content.slice(start)].map((name) => name.trim()).filter((name) => name !== "");
}

function folderNames(settings: Settings): string[] {
  const folder = settings.path("folder");
  const names = (folder ? subfolders(folder) : []).filter((name) => !name.startsWith(".") && name !== "CVS");
  const order = /^NAME_(INSENSITIVE_|SYSTEM_)?(COMPARATOR|REVERSE)$/.exec(
    settings.text("sortOrder")?.toUpperCase() ?? "",
  );
  if (order?.[1] === "INSENSITIVE_" || (order?.[1] === "SYSTEM_" && process.platform === "win32")) {
    names.sort((a, b) => Number(a.toLowerCase() > b.toLowerCase()) - Number(a.toLowerCase() < b.toLowerCase()));
  }
  return order?.[2] === "REVERSE" ? names.reverse() : names;
}

/** The items of an execution of the iterator plugin, in its order. */
export function iteratorItems(settings: Settings): Item[] {
  const plain = (names: readonly string[]): Item[] => names.map((name) => ({ name, properties: new Map() }));
  const sources = [
    settings.blocks("itemsWithProperties").map(itemWithProperties),
    plain(contentNames(settings)),
    plain(settings.list("items", "iterator.items")),
    plain(folderNames(settings)),
  ];
  const [items = [], more] = sources.filter((source) => source.length > 0);
  if (!more) return items;
  const [first, second = ""] = ITEM_SOURCES.filter((_, index) => sources[index]?.length);
  throw settings.error(second, `Both <${first}> and <${second}> give items to iterate over`, "Keep one of them.");
}
