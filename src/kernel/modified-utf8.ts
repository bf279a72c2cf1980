// Class files write NUL in two bytes and each surrogate on its own (JVMS 4.4.7). Bytes here are Latin-1 strings.

const NOT_ASCII = /[\x80-\uffff]/;

function bits(bytes: string, at: number): number {
  return bytes.charCodeAt(at) & 0x3f;
}

/** Also reads ordinary UTF-8. */
export function decodeModifiedUtf8(bytes: string): string {
  if (!NOT_ASCII.test(bytes)) return bytes;
  return bytes.replace(/[\xc0-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf3][\x80-\xbf]{3}/g, (sequence) => {
    let code = sequence.charCodeAt(0) & (0x7f >> sequence.length);
    for (let at = 1; at < sequence.length; at++) code = (code << 6) | bits(sequence, at);
    return String.fromCodePoint(code);
  });
}

export function encodeModifiedUtf8(text: string): string {
  return text.replace(/[\0\x80-\uffff]/g, (character) => {
    const code = character.charCodeAt(0);
    const last = 0x80 | (code & 0x3f);
    if (code < 0x800) return String.fromCharCode(0xc0 | (code >> 6), last);
    return String.fromCharCode(0xe0 | (code >> 12), 0x80 | ((code >> 6) & 0x3f), last);
  });
}
