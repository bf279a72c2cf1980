/** An element with its place in its file. Text is trimmed, as Maven reads it. */
export interface XmlElement {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string>>;
  readonly children: readonly XmlElement[];
  readonly text: string;
  readonly file: string;
  readonly line: number;
}

export function child(parent: XmlElement | undefined, name: string): XmlElement | undefined {
  return parent?.children.find((element) => element.name === name);
}

export function childText(parent: XmlElement | undefined, name: string): string | undefined {
  return child(parent, name)?.text;
}

/** The items of a list such as `<modules><module/>...</modules>`, whatever their names. */
export function listItems(parent: XmlElement | undefined, name: string): readonly XmlElement[] {
  return child(parent, name)?.children ?? [];
}
