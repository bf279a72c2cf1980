const KEYWORDS = `_ abstract assert boolean break byte case catch char class const continue default do double else
  enum extends false final finally float for goto if implements import instanceof int interface long native new null
  package private protected public return short static strictfp super switch synchronized this throw throws transient
  true try void volatile while`.split(/\s+/);

/** Whether `name` is Java identifiers joined by dots, as the name of a package or module must be. */
export function isQualifiedName(name: string): boolean {
  const identifier = /^[\p{L}\p{Nl}\p{Sc}\p{Pc}][\p{L}\p{Nl}\p{Sc}\p{Pc}\p{Nd}\p{M}]*$/u;
  return name.split(".").every((part) => identifier.test(part) && !KEYWORDS.includes(part));
}
