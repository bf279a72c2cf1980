// The records of a zip file. Sections are those of PKWARE's APPNOTE.TXT.

/** 4.3.7 */
export const LocalHeader = { signature: 0x04034b50, size: 30, lengthsOffset: 26 } as const;
/** 4.3.12 */
export const CentralHeader = { signature: 0x02014b50, size: 46 } as const;
/** 4.3.14 */
export const Zip64End = { signature: 0x06064b50, size: 56 } as const;
/** 4.3.15 */
export const Zip64Locator = { signature: 0x07064b50, size: 20 } as const;
/** 4.3.16 */
export const EndRecord = { signature: 0x06054b50, size: 22 } as const;
/** 4.5.3. A marker means that the value is in the extra field. */
export const Zip64Extra = { id: 1, marker: 0xffffffff, countMarker: 0xffff } as const;

/** 4.4.2 */
export const UNIX_HOST = 3;
/** 4.4.4 */
export const GeneralBit = { encrypted: 1, utf8Name: 0x800 } as const;
